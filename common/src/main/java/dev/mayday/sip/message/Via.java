package dev.mayday.sip.message;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One value of Via (RFC 3261 20.42).
 *
 * @param transport in upper case
 */
public record Via(String transport, HostPort sentBy, Parameters parameters) {
  /** RFC 3261 8.1.1.7: a branch that begins like this is unique. */
  public static final String MAGIC_COOKIE = "z9hG4bK";

  public static @Nullable Via parse(String value) {
    int semicolon = value.indexOf(';');
    int end = semicolon < 0 ? value.length() : semicolon;
    int slash = value.lastIndexOf('/', end);
    if (slash < 0 || !value.regionMatches(true, 0, "SIP", 0, 3)) {
      return null;
    }
    int start = slash + 1;
    while (start < end && value.charAt(start) <= ' ') {
      start++;
    }
    int space = start;
    while (space < end && value.charAt(space) > ' ') {
      space++;
    }
    HostPort sentBy = HostPort.parse(value.substring(space, end).trim());
    if (sentBy == null) {
      return null;
    }
    String transport = value.substring(start, space).toUpperCase(Locale.ROOT);
    return new Via(transport, sentBy, new Parameters(value.substring(end)));
  }

  /** Empty where there is none, as from an RFC 2543 sender. */
  public String branch() {
    String branch = parameters.get("branch");
    return branch == null ? "" : branch;
  }

  public Via with(Parameters others) {
    return new Via(transport, sentBy, others);
  }

  @Override
  public String toString() {
    return "SIP/2.0/" + transport + " " + sentBy + parameters;
  }
}
