package dev.mayday.pcscf;

import static dev.mayday.sip.message.HeaderName.AUTHORIZATION;
import static dev.mayday.sip.message.HeaderName.CONTENT_TYPE;
import static dev.mayday.sip.message.HeaderName.PRIVACY;
import static dev.mayday.sip.message.HeaderName.PROXY_REQUIRE;
import static dev.mayday.sip.message.HeaderName.P_ACCESS_NETWORK_INFO;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.REQUIRE;
import static dev.mayday.sip.message.HeaderName.WWW_AUTHENTICATE;

import dev.mayday.ims.AlternativeService;
import dev.mayday.ims.PsapCallback;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipMessage;
import java.util.Locale;
import java.util.Set;

/** The edge of the trust domain (TS 24.229 4.4): what may not cross it, in either direction. */
final class TrustBoundary {
  /** Headers for the network's own use that Mayday has no other reason to know. */
  private static final Set<String> INTERNAL =
      Set.of(
          "p-private-network-indication",
          "p-profile-key",
          "p-user-database",
          "p-media-authorization");

  private static final String INTEGRITY_PROTECTED = "integrity-protected";

  private TrustBoundary() {}

  /** A phone's message without the claims that only the network may make. */
  static <M extends SipMessage> Editor<M> fromPhone(M message) {
    Editor<M> editor = editorOf(message);
    editor
        .removeIf(TrustBoundary::isNetworksToSay)
        .change(P_ACCESS_NETWORK_INFO, TrustBoundary::unlessNetworkProvided)
        .change(AUTHORIZATION, TrustBoundary::unprotected)
        .change(REQUIRE, TrustBoundary::unlessSecurityAgreement)
        .change(PROXY_REQUIRE, TrustBoundary::unlessSecurityAgreement);
    return withoutImsBody(message, editor);
  }

  /** The network's message without what a phone may not see. */
  static <M extends SipMessage> Editor<M> toPhone(M message) {
    Editor<M> editor = editorOf(message);
    editor.removeIf(TrustBoundary::isInternal).change(WWW_AUTHENTICATE, TrustBoundary::unlessKey);
    return asksForIdentityPrivacy(message) ? editor.remove(P_ASSERTED_IDENTITY) : editor;
  }

  @SuppressWarnings("unchecked") // A request's editor makes a request, and a response's a response.
  private static <M extends SipMessage> Editor<M> editorOf(M message) {
    return (Editor<M>) message.edit();
  }

  private static boolean isNetworksToSay(Header header) {
    return switch (header.name()) {
      case P_ASSERTED_IDENTITY, P_ASSERTED_SERVICE, RESOURCE_PRIORITY, PATH -> true;
      case SECURITY_CLIENT, SECURITY_SERVER, SECURITY_VERIFY -> true;
      // RFC 5009 8: a phone may say that it knows the header, but not authorise early media.
      case P_EARLY_MEDIA -> !header.value().equalsIgnoreCase("supported");
      // RFC 7090 5.3: this value lets a call past the callee's barring.
      case PRIORITY -> header.value().equalsIgnoreCase(PsapCallback.PRIORITY);
      case P_ACCESS_NETWORK_INFO -> false;
      default -> isInternal(header);
    };
  }

  private static boolean isInternal(Header header) {
    return switch (header.name()) {
      case P_CHARGING_VECTOR, P_CHARGING_FUNCTION_ADDRESSES -> true;
      case P_ACCESS_NETWORK_INFO, P_SERVED_USER, P_VISITED_NETWORK_ID -> true;
      case OTHER -> INTERNAL.contains(header.spelling().toLowerCase(Locale.ROOT));
      default -> false;
    };
  }

  private static String unlessNetworkProvided(String access) {
    return mentions(access, "network-provided") ? "" : access;
  }

  /** There is no IPsec here to agree on (RFC 3329), and the demand must not earn a 420. */
  private static String unlessSecurityAgreement(String optionTag) {
    return optionTag.equalsIgnoreCase("sec-agree") ? "" : optionTag;
  }

  /** 7.2A.2: a registrar may skip its challenge when it is told that a request was protected. */
  private static String unprotected(String parameter) {
    if (!mentions(parameter, INTEGRITY_PROTECTED)) {
      return parameter;
    }
    boolean isFirst = parameter.regionMatches(true, 0, "Digest", 0, 6);
    return (isFirst ? "Digest " : "") + INTEGRITY_PROTECTED + "=\"no\"";
  }

  /** Anywhere in the value, since the next hop may read a stray quote otherwise than we do. */
  private static boolean mentions(String value, String word) {
    return value.toLowerCase(Locale.ROOT).contains(word);
  }

  /** 7.2A.1: the cipher and integrity keys in a challenge are for the P-CSCF alone. */
  private static String unlessKey(String parameter) {
    String name = parameter.substring(0, Math.max(parameter.indexOf('='), 0)).strip();
    return name.equalsIgnoreCase("ck") || name.equalsIgnoreCase("ik") ? "" : parameter;
  }

  /** RFC 3325 7. */
  private static boolean asksForIdentityPrivacy(SipMessage message) {
    return message.has(PRIVACY)
        && Parameters.of(String.join(";", message.values(PRIVACY))).has("id");
  }

  /** 7.6.1: this body must not leave the 3GPP network, as it would on its way to a PSAP. */
  private static <M extends SipMessage> Editor<M> withoutImsBody(M message, Editor<M> editor) {
    String contentType = message.header(CONTENT_TYPE);
    if (contentType == null || contentType.equals(MediaType.SDP)) {
      return editor;
    }
    Body body = Body.of(message);
    Body rest = body.without(part -> part.type().is(AlternativeService.MEDIA_TYPE));
    return rest == body ? editor : rest.setOn(editor);
  }
}
