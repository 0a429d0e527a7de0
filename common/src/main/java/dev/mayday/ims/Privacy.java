package dev.mayday.ims;

import dev.mayday.mime.Body;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What may pass of a message from a caller who asks for privacy (TS 24.229 5.11.1, RFC 3323, RFC
 * 3325). Only headers that are known to be harmless do, so a vendor's own cannot leak. Those that
 * name the dialog and its route are left to {@link PrivateDialog}.
 */
public final class Privacy {
  /** The option tag of RFC 3323 4.2. */
  public static final String OPTION_TAG = "privacy";

  private static final Set<String> LEVELS = Set.of("id", "user", "header", "session");

  /** Harmless headers that have no {@link HeaderName}. */
  private static final Set<String> OTHERS =
      Set.of("accept-encoding", "accept-language", "info-package", "min-se", "refer-sub");

  private Privacy() {}

  /** Any level counts as all: the policy is to suppress identity and location, or neither. */
  public static boolean isRequestedBy(SipMessage message) {
    if (!message.has(HeaderName.PRIVACY)) {
      return false;
    }
    for (String value : message.values(HeaderName.PRIVACY)) {
      for (String level : Parameters.of(value).names()) {
        if (LEVELS.contains(level.toLowerCase(Locale.ROOT))) {
          return true;
        }
      }
    }
    return false;
  }

  public static Editor<SipRequest> screen(SipRequest request) {
    return screen(request, request.edit());
  }

  /** The reason phrase is the phone's own text, so it becomes the usual one. */
  public static Editor<SipResponse> screen(SipResponse response) {
    return screen(response, response.withStatus(response.status()).edit());
  }

  private static <M extends SipMessage> Editor<M> screen(SipMessage message, Editor<M> editor) {
    editor
        .removeIf(header -> !mayPass(header))
        .change(HeaderName.PROXY_REQUIRE, tag -> tag.equalsIgnoreCase(OPTION_TAG) ? "" : tag)
        .change(HeaderName.CONTACT, Privacy::mediaFeaturesOnly)
        .change(HeaderName.REASON, reason -> only(reason, "cause"))
        .change(HeaderName.EVENT, event -> only(event, "id"))
        .change(HeaderName.RETRY_AFTER, Privacy::leadingDigits)
        .change(HeaderName.REFER_TO, Privacy::bareAddress);
    return PrivateBody.of(Body.of(message)).setOn(editor);
  }

  /** Values of Reason without their free text. */
  public static List<String> screenReasons(List<String> reasons) {
    List<String> causes = new ArrayList<>(reasons);
    causes.replaceAll(reason -> only(reason, "cause"));
    return causes;
  }

  private static boolean mayPass(Header header) {
    return switch (header.name()) {
      case VIA, ROUTE, RECORD_ROUTE, FROM, TO, CALL_ID, CSEQ, CONTACT, MAX_FORWARDS -> true;
      case ACCEPT, ALLOW, ALLOW_EVENTS, SUPPORTED, UNSUPPORTED, REQUIRE, PROXY_REQUIRE -> true;
      case RACK, RSEQ, SESSION_EXPIRES, EXPIRES, MIN_EXPIRES, RETRY_AFTER, REASON -> true;
      case EVENT, SUBSCRIPTION_STATE, RECV_INFO, REFER_TO -> true;
      case P_EARLY_MEDIA, PRIORITY, RESOURCE_PRIORITY -> true;
      case OTHER -> OTHERS.contains(header.spelling().toLowerCase(Locale.ROOT));
      default -> false;
    };
  }

  /** A Contact without its display name, instance ID and GRUUs. */
  private static String mediaFeaturesOnly(String contact) {
    NameAddress address = NameAddress.parse(contact);
    if (address == null) {
      return "<" + PrivateDialog.ANONYMOUS + ">";
    }
    Parameters features = Parameters.NONE;
    for (String medium : List.of("audio", "video", "text")) {
      if ("".equals(address.parameters().get(medium))) {
        features = features.with(medium);
      }
    }
    return new NameAddress("", address.uri(), features).toString();
  }

  private static String only(String value, String parameter) {
    String kept = Parameters.after(value).get(parameter);
    String main = Parameters.before(value);
    return kept != null && Syntax.isToken(kept) ? main + ";" + parameter + "=" + kept : main;
  }

  private static String leadingDigits(String value) {
    int end = 0;
    while (end < value.length() && Character.isDigit(value.charAt(end))) {
      end++;
    }
    return value.substring(0, end);
  }

  /** URI headers such as Replaces name the caller's other dialogs. */
  private static String bareAddress(String value) {
    NameAddress address = NameAddress.parse(value);
    return address == null ? "" : "<" + address.uri().withoutHeaders() + ">";
  }
}
