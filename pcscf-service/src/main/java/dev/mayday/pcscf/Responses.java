package dev.mayday.pcscf;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Via;
import java.time.Duration;
import java.util.function.UnaryOperator;

/** What happens to each response on its way through, in either direction. */
final class Responses {

  private final UnaryOperator<SipResponse> toPhoneWithKeepAlive;

  Responses(Duration keepAlive) {
    String seconds = Long.toString(Math.max(1, keepAlive.toSeconds()));
    toPhoneWithKeepAlive = response -> withKeepAlive(response, seconds);
  }

  /** For the responses to this request of a phone's. */
  UnaryOperator<SipResponse> toSenderOf(SipRequest request) {
    return request.via().parameters().has("keep") ? toPhoneWithKeepAlive : Responses::toPhone;
  }

  static SipResponse fromPhone(SipResponse response) {
    return TrustBoundary.fromPhone(response).build();
  }

  private static SipResponse toPhone(SipResponse response) {
    return TrustBoundary.toPhone(response).build();
  }

  /** TS 24.229 5.2.10.2 step 4, RFC 6223 4.4. */
  private static SipResponse withKeepAlive(SipResponse response, String seconds) {
    Editor<SipResponse> editor = TrustBoundary.toPhone(response);
    String top = response.firstValue(HeaderName.VIA);
    Via via = top == null ? null : Via.parse(top);
    if (via != null) {
      editor.replaceFirst(
          HeaderName.VIA, via.with(via.parameters().with("keep", seconds)).toString());
    }
    return editor.build();
  }
}
