package dev.mayday.ecscf;

import dev.mayday.ims.Privacy;
import dev.mayday.routing.Decision;
import dev.mayday.routing.Reason;
import dev.mayday.routing.Reason.Topic;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.Attempt;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Why a call went where it did. It gathers facts, and puts them into words only when asked. */
final class Explanation {
  /** So that a response with its reasons still fits a datagram. */
  private static final int MAX_IN_RESPONSE = 60;

  private final EmergencyCall call;
  private final List<Psap> withoutGateway = new ArrayList<>(0);
  private List<String> fromLrf = List.of();
  private @Nullable Decision decision;
  private boolean hasNoLrf;

  Explanation(EmergencyCall call) {
    this.call = call;
  }

  void redirected(SipResponse redirect) {
    if (call.isExplained()) {
      fromLrf = redirect.lines(HeaderName.MAYDAY_EXPLANATION);
    }
  }

  void decided(Decision own) {
    decision = own;
  }

  void hasNoLrf() {
    hasNoLrf = true;
  }

  void hasNoGatewayFor(Psap psap) {
    withoutGateway.add(psap);
  }

  /** The response with the LRF's reasons and this service's, in the order of events. */
  SipResponse addTo(SipResponse response) {
    List<String> values = new ArrayList<>();
    ofChoice().forEach(reason -> values.add(reason.toHeaderValue()));
    values.addAll(fromLrf);
    values.subList(Math.min(values.size(), MAX_IN_RESPONSE / 2), values.size()).clear();
    ofDelivery().stream()
        .limit(MAX_IN_RESPONSE / 2)
        .forEach(reason -> values.add(reason.toHeaderValue()));
    Editor<SipResponse> editor = response.edit().remove(HeaderName.MAYDAY_EXPLANATION);
    return editor.addAll(HeaderName.MAYDAY_EXPLANATION, values).build();
  }

  /** For capture, to which the LRF sends its own. */
  List<Reason> ownReasons() {
    List<Reason> reasons = ofChoice();
    reasons.addAll(ofDelivery());
    return reasons;
  }

  private List<Reason> ofChoice() {
    List<Reason> reasons = new ArrayList<>();
    for (Attempt attempt : call.forwarding().attempts()) {
      if (attempt.target() instanceof Lrfs.Query lrf) {
        Object address = attempt.hop() != null ? attempt.hop() : lrf.nextHop();
        reasons.add(new Reason(Topic.LRF, "The LRF at " + address + " " + deed(attempt) + "."));
      }
    }
    if (hasNoLrf) {
      reasons.add(
          new Reason(Topic.LRF, "No LRF redirected the call, so the default PSAP is used."));
    }
    if (decision != null) {
      reasons.add(new Reason(Topic.LRF, "No LRF is set, so the E-CSCF chose the PSAPs itself."));
      reasons.addAll(decision.reasons());
    }
    return reasons;
  }

  private List<Reason> ofDelivery() {
    List<Reason> reasons = new ArrayList<>();
    if (call.privacy() != null) {
      String hidden = "The caller asked for privacy, so the PSAP gets no identity and no location.";
      reasons.add(new Reason(Topic.PRIVACY, hidden));
    } else if (Privacy.isRequestedBy(call.request())) {
      String shown =
          "The caller asked for privacy, which this network does not allow in an emergency.";
      reasons.add(new Reason(Topic.PRIVACY, shown));
    }
    List<String> identity = call.substituteIdentity();
    if (!identity.isEmpty()) {
      boolean isKey = !call.redirection().referenceKey().isEmpty();
      String kind = isKey ? "reference key " : "non-dialable callback number ";
      reasons.add(new Reason(Topic.KEY, "The PSAP is given the " + kind + identity.get(0) + "."));
    }
    for (Psap psap : withoutGateway) {
      reasons.add(new Reason(Topic.PSAP, psap.uri() + " was passed over: no pstn-gateway is set."));
    }
    for (Attempt attempt : call.forwarding().attempts()) {
      if (attempt.target() instanceof PsapTarget target) {
        reasons.add(new Reason(Topic.PSAP, target.psap().uri() + " " + deed(attempt) + "."));
      }
    }
    return reasons;
  }

  private static String deed(Attempt attempt) {
    return switch (attempt.result()) {
      case RESPONDED -> verbFor(attempt.status()) + " (" + attempt.status() + ")";
      case SILENT -> "gave no answer in time";
      case UNANSWERED -> "rang for three minutes and nobody answered";
      case UNREACHABLE -> attempt.hop() == null ? "has no address" : "could not be reached";
      case CANCELLED -> "was being tried when the call was cancelled";
    };
  }

  private static String verbFor(int status) {
    if (status == 486 || status == 600) {
      return "was busy";
    }
    return switch (status / 100) {
      case 2 -> "answered";
      case 3 -> "redirected the call";
      case 6 -> "declined";
      default -> "refused";
    };
  }
}
