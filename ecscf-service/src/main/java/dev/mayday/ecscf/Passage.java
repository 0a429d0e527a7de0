package dev.mayday.ecscf;

import dev.mayday.ims.Privacy;
import dev.mayday.ims.PrivateDialog;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.Side;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What happens to an in-dialog request, and to its responses, between the two sides.
 *
 * <p>TS 24.229 5.11.1 also lets a single message ask for privacy. It then loses all that a private
 * dialog's would, except the names of the dialog, which the PSAP already has.
 *
 * @param privacy null unless the dialog began under privacy
 */
record Passage(Side sender, @Nullable PrivateDialog privacy, boolean allowsPrivacy) {

  SipRequest onward(SipRequest request) {
    if (sender == Side.CALLEE) {
      return asCallerKnowsIt(request);
    }
    if (privacy != null) {
      return privacy.conceal(request);
    }
    if (hides(request)) {
      return Privacy.screen(request).build();
    }
    return request.has(HeaderName.MAYDAY_EXPLAIN)
        ? request.edit().remove(HeaderName.MAYDAY_EXPLAIN).build()
        : request;
  }

  /** It keeps no message. */
  UnaryOperator<SipResponse> responsesTo(SipRequest request) {
    if (sender == Side.CALLEE) {
      return privacy != null ? privacy.concealingResponsesTo(request) : this::towardsPsap;
    }
    UnaryOperator<SipResponse> restore =
        privacy != null ? privacy.restoringResponsesTo(request) : UnaryOperator.identity();
    return response -> Charging.withoutIois(restore.apply(response));
  }

  private SipResponse towardsPsap(SipResponse response) {
    return asksForPrivacy(response)
        ? Privacy.screen(response).build()
        : Charging.withoutIois(response);
  }

  /** Whether this is a request of the caller's that is screened. */
  boolean hides(SipRequest request) {
    return sender == Side.CALLER && (privacy != null || asksForPrivacy(request));
  }

  /** The call's record, and its subscribers, go by the caller's names. */
  SipRequest asCallerKnowsIt(SipRequest request) {
    return privacy != null && sender == Side.CALLEE ? privacy.restore(request) : request;
  }

  private boolean asksForPrivacy(SipMessage message) {
    return allowsPrivacy && Privacy.isRequestedBy(message);
  }
}
