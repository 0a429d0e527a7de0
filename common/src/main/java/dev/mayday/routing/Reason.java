package dev.mayday.routing;

import dev.mayday.location.Shape;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One step in why a call went where it did, as a plain sentence. It can hold a caller's own words
 * and position, so it is escaped wherever it is shown, and not logged by default.
 *
 * @param text kept to one line and {@value #MAX_LENGTH} characters
 * @param shape the caller's, on the reason that tells which location was used
 */
public record Reason(Topic topic, String text, @Nullable Shape shape) {
  public static final int MAX_LENGTH = 400;

  /** What a reason is about. */
  public enum Topic {
    /** How the request was recognised, and whom it came from. */
    CALL,
    /** Which location was used, and which were passed over. */
    LOCATION,
    /** Which area or civic rule matched, for which service. */
    AREA,
    /** Which LRF was asked, and what it did. */
    LRF,
    /** Which PSAPs were chosen or tried, and what each did. */
    PSAP,
    /** The reference key or callback number. */
    KEY,
    /** What was hidden from the PSAP. */
    PRIVACY;

    /** As it is written in headers and in JSON: {@code location}. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    public static @Nullable Topic of(String label) {
      for (Topic topic : values()) {
        if (topic.name().equalsIgnoreCase(label)) {
          return topic;
        }
      }
      return null;
    }
  }

  public Reason {
    StringBuilder line = new StringBuilder();
    text.codePoints()
        .limit(MAX_LENGTH)
        .forEach(c -> line.appendCodePoint(Character.isISOControl(c) ? ' ' : c));
    text = line.toString();
  }

  public Reason(Topic topic, String text) {
    this(topic, text, null);
  }

  /** Reads the value of a Mayday-Explanation header. Null if it is not one. */
  public static @Nullable Reason parse(String headerValue) {
    int semicolon = headerValue.indexOf(';');
    int open = headerValue.indexOf('"');
    int close = headerValue.lastIndexOf('"');
    Topic topic = semicolon < 0 ? null : Topic.of(headerValue.substring(0, semicolon).strip());
    if (topic == null || close <= open) {
      return null;
    }
    return new Reason(topic, headerValue.substring(open + 1, close).replaceAll("\\\\(.)", "$1"));
  }

  /** The value of a Mayday-Explanation header: {@code area;text="…"}. */
  public String toHeaderValue() {
    return topic.label() + ";text=" + quotedText();
  }

  /** The payload of a HEP log packet: {@code topic}, {@code text} and any {@code shape}. */
  public String toJson() {
    String geometry = shape == null ? "" : ",\"shape\":" + shape.toGeoJson();
    return "{\"topic\":\"" + topic.label() + "\",\"text\":" + quotedText() + geometry + "}";
  }

  /** With no control character in the text, SIP and JSON quote it in the same way. */
  private String quotedText() {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
