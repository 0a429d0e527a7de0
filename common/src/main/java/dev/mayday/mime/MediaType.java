package dev.mayday.mime;

import dev.mayday.sip.message.Parameters;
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
    return Parameters.after(text).get(wanted);
  }

  /** The value as it was written. */
  @Override
  public String toString() {
    return text;
  }
}
