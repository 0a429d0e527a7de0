package dev.mayday.mime;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A Content-Type value, or one media range of an Accept header (RFC 2045 5.1). */
public final class MediaType {
  public static final String SDP = "application/sdp";
  public static final String PIDF = "application/pidf+xml";

  private final String text;
  private final String name;

  private MediaType(String text, String name) {
    this.text = text;
    this.name = name;
  }

  /** Never fails: nonsense is a type that matches nothing. */
  public static MediaType parse(String text) {
    int end = text.indexOf(';');
    String name = (end < 0 ? text : text.substring(0, end)).replace(" ", "").replace("\t", "");
    return new MediaType(text, name.toLowerCase(Locale.ROOT));
  }

  /** Type and subtype in lower case: {@code application/sdp}. */
  public String name() {
    return name;
  }

  public boolean is(String typeAndSubtype) {
    return name.equalsIgnoreCase(typeAndSubtype);
  }

  public boolean isMultipart() {
    return name.startsWith("multipart/");
  }

  /** A parameter's value without its quotes, or null if there is no such parameter. */
  public @Nullable String parameter(String wanted) {
    for (int start = text.indexOf(';') + 1, end; start > 0; start = end + 1) {
      end = endOfParameter(start);
      String parameter = text.substring(start, end < 0 ? text.length() : end);
      int equals = parameter.indexOf('=');
      if (equals > 0 && parameter.substring(0, equals).strip().equalsIgnoreCase(wanted)) {
        return unquoted(parameter.substring(equals + 1).strip());
      }
    }
    return null;
  }

  /** The next semicolon outside quotes, or -1. */
  private int endOfParameter(int start) {
    boolean quoted = false;
    for (int i = start; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"') {
        quoted = !quoted;
      } else if (c == '\\' && quoted) {
        i++;
      } else if (c == ';' && !quoted) {
        return i;
      }
    }
    return -1;
  }

  private static String unquoted(String value) {
    if (!value.startsWith("\"")) {
      return value;
    }
    StringBuilder plain = new StringBuilder(value.length());
    for (int i = 1; i < value.length() && value.charAt(i) != '"'; i++) {
      if (value.charAt(i) == '\\' && i + 1 < value.length()) {
        i++;
      }
      plain.append(value.charAt(i));
    }
    return plain.toString();
  }

  /** The value as it was written. */
  @Override
  public String toString() {
    return text;
  }
}
