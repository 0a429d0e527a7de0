package dev.mayday.ims;

import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The operator's list of emergency service identifiers (TS 24.229 5.2.10.1). It tells from a
 * Request-URI alone whether a request is an emergency, and for which service.
 *
 * <p>It reads the URI as text: that is cheap enough to sort requests under overload, and a flaw
 * elsewhere in the URI cannot hide an emergency.
 */
public final class EmergencyIdentifiers {
  public static final EmergencyIdentifiers DEFAULT =
      new EmergencyIdentifiers(Map.of("112", ServiceUrn.SOS, "911", ServiceUrn.SOS));

  private static final String VISUAL_SEPARATORS = "-.() ";

  private final Map<String, ServiceUrn> services = new HashMap<>();

  /**
   * @param identifiers each a number, a SIP user part such as {@code sos}, or a whole URN
   */
  public EmergencyIdentifiers(Map<String, ServiceUrn> identifiers) {
    identifiers.forEach(
        (identifier, service) -> {
          String key = canonical(identifier);
          if (key.isEmpty()) {
            throw new IllegalArgumentException(
                "\"" + identifier + "\" is not an emergency number or alias");
          }
          services.put(key, service);
        });
  }

  /** The service that a Request-URI asks for, or null if it is no emergency. */
  public @Nullable ServiceUrn serviceOf(Uri requestUri) {
    return serviceOf(requestUri.toString());
  }

  public @Nullable ServiceUrn serviceOf(String requestUri) {
    if (hasScheme(requestUri, "urn:")) {
      ServiceUrn urn = ServiceUrn.parse(requestUri);
      return urn != null ? urn : services.get(canonical(requestUri));
    }
    int start = requestUri.indexOf(':') + 1;
    if (hasScheme(requestUri, "tel:")) {
      return services.get(canonical(dialled(requestUri, start, requestUri.length())));
    }
    int at = requestUri.indexOf('@');
    if (at > 0 && (hasScheme(requestUri, "sip:") || hasScheme(requestUri, "sips:"))) {
      return services.get(canonical(dialled(requestUri, start, at)));
    }
    return null;
  }

  private static boolean hasScheme(String uri, String scheme) {
    return uri.regionMatches(true, 0, scheme, 0, scheme.length());
  }

  /** A user part or telephone number without its escapes, parameters and password. */
  private static String dialled(String uri, int start, int end) {
    String dialled = Syntax.unescape(uri.substring(start, end));
    for (int i = 0; i < dialled.length(); i++) {
      if (dialled.charAt(i) == ';' || dialled.charAt(i) == ':') {
        return dialled.substring(0, i);
      }
    }
    return dialled;
  }

  /** A number without its visual separators (RFC 3966 5.1.1), or an alias in lower case. */
  private static String canonical(String identifier) {
    StringBuilder digits = new StringBuilder(identifier.length());
    for (int i = 0; i < identifier.length(); i++) {
      char c = identifier.charAt(i);
      if (Character.isLetter(c)) {
        return identifier.toLowerCase(Locale.ROOT);
      }
      if (VISUAL_SEPARATORS.indexOf(c) < 0) {
        digits.append(c);
      }
    }
    return digits.toString();
  }
}
