package dev.mayday.location;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipMessage;
import java.util.ArrayList;
import java.util.List;

/** The Geolocation header (RFC 6442). Its parameters, old or new, never change where to look. */
public final class Geolocation {
  private Geolocation() {}

  /** The location URIs of a message, in order. */
  public static List<String> uris(SipMessage message) {
    return uris(message.values(HeaderName.GEOLOCATION));
  }

  /** The URI of each value, with or without its angle brackets. */
  public static List<String> uris(List<String> values) {
    List<String> uris = new ArrayList<>(values.size());
    for (String value : values) {
      int open = value.indexOf('<');
      int semicolon = value.indexOf(';');
      boolean bracketed = open >= 0 && (semicolon < 0 || open < semicolon);
      int end = bracketed ? value.indexOf('>', open) : semicolon;
      String uri =
          value.substring(bracketed ? open + 1 : 0, end < 0 ? value.length() : end).strip();
      if (!uri.isEmpty()) {
        uris.add(uri);
      }
    }
    return uris;
  }

  /** The header's value for one URI. */
  public static String of(String uri) {
    return "<" + uri + ">";
  }

  /** Whether the URI names a part of the body. */
  public static boolean isByValue(String uri) {
    return uri.regionMatches(true, 0, "cid:", 0, 4);
  }
}
