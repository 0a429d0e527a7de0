package dev.mayday.sip.transport;

import dev.mayday.sip.message.Uri;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What carries SIP. */
public enum Protocol {
  UDP,
  TCP,
  TLS;

  private final String parameter = name().toLowerCase(Locale.ROOT);

  /** The protocol that a URI asks for, or null where it leaves the choice open (RFC 3263 4.1). */
  public static @Nullable Protocol namedBy(Uri uri) {
    if (uri.scheme().equals("sips")) {
      return TLS;
    }
    String transport = uri.parameters().get("transport");
    if (transport != null) {
      for (Protocol protocol : values()) {
        if (protocol.parameter.equalsIgnoreCase(transport)) {
          return protocol;
        }
      }
    }
    return null;
  }

  public boolean isReliable() {
    return this != UDP;
  }

  public int usualPort() {
    return this == TLS ? 5061 : 5060;
  }

  /** What a URI says to ask for it: nothing for UDP, which leaves the choice open. */
  String inUri() {
    return this == UDP ? "" : ";transport=" + parameter;
  }

  /** As the value of a URI's {@code transport} parameter. */
  public String parameter() {
    return parameter;
  }
}
