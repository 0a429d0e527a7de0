package dev.mayday.pcscf;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.routing.Reason;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.proxy.Attempt;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An emergency request as the phone sent it.
 *
 * @param storeDown whether the caller counts as unregistered only because the store did not answer
 * @param began by {@link System#nanoTime}
 */
record Emergency(
    SipRequest request, ServiceUrn service, Caller caller, boolean storeDown, long began) {

  boolean isCall() {
    return request.is(Method.INVITE);
  }

  /** 5.2.10.5 note 1: whether the phone itself knew that this is an emergency. */
  boolean namesSosUrn() {
    return !service.isTest() && ServiceUrn.parse(request.uri().toString()) != null;
  }

  List<Reason> reasons(List<Attempt> attempts, @Nullable Refusal refusal) {
    List<Reason> reasons = new ArrayList<>();
    reasons.add(reason("The P-CSCF took it as " + service + ", from " + describeCaller()));
    for (Attempt attempt : attempts) {
      Object ecscf = attempt.hop() != null ? attempt.hop() : attempt.target().nextHop();
      reasons.add(reason("The E-CSCF at " + ecscf + " " + describe(attempt)));
    }
    if (refusal != null) {
      reasons.add(refusal.reason());
    }
    return reasons;
  }

  private String describeCaller() {
    Registration registration = caller.registration();
    if (registration == null) {
      return storeDown
          ? "a caller who counts as unregistered because the store did not answer"
          : "an unregistered caller";
    }
    return "a user of "
        + registration.domain()
        + (registration.isEmergency() ? " with an emergency" : " with an ordinary")
        + " registration";
  }

  private static String describe(Attempt attempt) {
    return switch (attempt.result()) {
      case RESPONDED -> "answered " + attempt.status();
      case SILENT -> "did not answer in time";
      case UNANSWERED -> "gave no final response";
      case UNREACHABLE -> "could not be reached";
      case CANCELLED -> "had the request when it was cancelled";
    };
  }

  private static Reason reason(String sentence) {
    return new Reason(Reason.Topic.CALL, sentence + ".");
  }
}
