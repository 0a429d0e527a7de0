package dev.mayday.ims;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An emergency service URN (RFC 5031): {@code urn:service:sos} or its test service (RFC 6881), with
 * any sub-services, country-specific ones among them (TS 24.229 7.11.1).
 */
public final class ServiceUrn {
  private static final String PREFIX = "urn:service:";
  private static final String TEST = "test.";
  private static final List<String> SPELLINGS =
      List.of(PREFIX, "urn:services:", "urn:emergency:service:");

  /** Bounds the walk through the parents of a URN that a caller made up. */
  private static final int MAX_LENGTH = 255;

  public static final ServiceUrn SOS = new ServiceUrn(PREFIX + "sos");

  private final String text;

  private ServiceUrn(String text) {
    this.text = text;
  }

  /**
   * The emergency service that a URI names, in any letter case, or null if it names none. Where a
   * sub-service is garbled, the labels before it count: the caller still wants help.
   */
  public static @Nullable ServiceUrn parse(String uri) {
    if (uri.equals(SOS.text)) {
      return SOS;
    }
    for (String spelling : SPELLINGS) {
      if (uri.regionMatches(true, 0, spelling, 0, spelling.length())) {
        return parseLabels(uri, spelling.length());
      }
    }
    return null;
  }

  /** As {@link #parse}, for settings and data files, where a garbled URN is a mistake to report. */
  public static ServiceUrn of(String uri) {
    ServiceUrn urn = parse(uri);
    if (urn == null || !uri.toLowerCase(Locale.ROOT).endsWith(":" + urn.service())) {
      throw new IllegalArgumentException(
          "\"" + uri + "\" is not an emergency service URN, such as urn:service:sos.police");
    }
    return urn;
  }

  private static @Nullable ServiceUrn parseLabels(String uri, int start) {
    int top = uri.regionMatches(true, start, TEST, 0, TEST.length()) ? TEST.length() : 0;
    int end = endOfLabel(uri, start + top);
    if (end != start + top + 3 || !uri.regionMatches(true, start + top, "sos", 0, 3)) {
      return null;
    }
    while (end < uri.length() && (uri.charAt(end) == '.' || uri.charAt(end) == ':')) {
      int next = endOfLabel(uri, end + 1);
      if (next <= end + 1 || next > MAX_LENGTH) {
        break;
      }
      end = next;
    }
    return new ServiceUrn(
        PREFIX + uri.substring(start, end).toLowerCase(Locale.ROOT).replace(':', '.'));
  }

  /** Where the label ends, or -1 if it holds a character that no label may. */
  private static int endOfLabel(String uri, int start) {
    for (int i = start; i < uri.length(); i++) {
      char c = uri.charAt(i);
      if (".:;?#".indexOf(c) >= 0) {
        return i;
      }
      if (c != '-' && (c > 'z' || !Character.isLetterOrDigit(c))) {
        return -1;
      }
    }
    return uri.length();
  }

  /** The labels alone, in lower case: {@code sos.police}. */
  public String service() {
    return text.substring(PREFIX.length());
  }

  public boolean isTest() {
    return text.startsWith(TEST, PREFIX.length());
  }

  /** The service that a test call tests; any other service itself. */
  public ServiceUrn withoutTest() {
    return isTest()
        ? new ServiceUrn(PREFIX + text.substring(PREFIX.length() + TEST.length()))
        : this;
  }

  /** The service without its last label, or null for {@code sos} and {@code test.sos}. */
  public @Nullable ServiceUrn parent() {
    int dot = text.lastIndexOf('.');
    return dot < PREFIX.length() + (isTest() ? TEST.length() : 0)
        ? null
        : new ServiceUrn(text.substring(0, dot));
  }

  /** Whether the other service is this one or one of its sub-services. */
  public boolean covers(ServiceUrn other) {
    return other.text.startsWith(text)
        && (other.text.length() == text.length() || other.text.charAt(text.length()) == '.');
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ServiceUrn urn && text.equals(urn.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  /** The URN in its standard spelling: {@code urn:service:sos.police}. */
  @Override
  public String toString() {
    return text;
  }
}
