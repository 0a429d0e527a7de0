package dev.mayday.lrf;

import dev.mayday.ims.ChargingVector;
import dev.mayday.lrf.Conveyance.Conveyed;
import dev.mayday.lrf.ReferenceKeys.Answer;
import dev.mayday.routing.Decision;
import dev.mayday.routing.Reason;
import dev.mayday.routing.Reason.Topic;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the LRF has to say about one request.
 *
 * @param key null where none is due: there is no pool, or the request is not a call
 */
record Redirection(Decision decision, Conveyed conveyed, @Nullable Answer key) {
  /** The reasons of a caller in dozens of areas must not outgrow a datagram. */
  private static final int MOST_EXPLANATIONS = 20;

  @Nullable Loan loan() {
    return key == null ? null : key.loan();
  }

  /** TS 24.229 5.12.2, items 1 to 6. */
  SipResponse toResponse(SipRequest request, String termIoi) {
    Editor<SipResponse> response = request.response(300);
    List<Uri> contacts = conveyed.contacts();
    for (int i = 0; i < contacts.size(); i++) {
      response.add(HeaderName.CONTACT, "<" + contacts.get(i) + ">;q=" + preference(i));
    }
    response.add(
        HeaderName.P_CHARGING_VECTOR, chargingVector(request).withTermIoi(termIoi).toString());
    if (key != null && key.loan() != null) {
      response.add(HeaderName.P_ASSERTED_IDENTITY, "<" + key.uri() + ">");
    }
    if ("yes".equalsIgnoreCase(request.header(HeaderName.MAYDAY_EXPLAIN))) {
      for (Reason reason : abridged(reasons())) {
        response.add(HeaderName.MAYDAY_EXPLANATION, reason.toHeaderValue());
      }
    }
    if (conveyed.body() != null) {
      conveyed.body().setOn(response);
    }
    return response.build();
  }

  /** They may go back to the caller, so they name neither the location URI nor the key. */
  List<Reason> reasons() {
    List<Reason> reasons = new ArrayList<>(decision.reasons());
    if (decision.location() != null) {
      reasons.add(new Reason(Topic.LOCATION, "The location " + conveyed.how() + "."));
    }
    if (key != null) {
      String text =
          switch (key.outcome()) {
            case GIVEN ->
                "The call has a reference key, by which its PSAP can ask for the location.";
            case EXHAUSTED -> "The call has no reference key: all are in use.";
            case UNSUITED -> "The call has no reference key: no pool is for these PSAPs.";
            case UNAVAILABLE -> "The call has no reference key: the store is down.";
          };
      reasons.add(new Reason(Topic.KEY, text));
    }
    return reasons;
  }

  /** The last three tell the outcome. */
  private static List<Reason> abridged(List<Reason> reasons) {
    if (reasons.size() > MOST_EXPLANATIONS) {
      reasons.subList(MOST_EXPLANATIONS - 3, reasons.size() - 3).clear();
    }
    return reasons;
  }

  private static ChargingVector chargingVector(SipRequest request) {
    ChargingVector received = ChargingVector.of(request);
    if (received != null && received.icid() != null) {
      return received;
    }
    String origIoi = received == null ? null : received.origIoi();
    return origIoi == null ? ChargingVector.create() : ChargingVector.create().withOrigIoi(origIoi);
  }

  /** Falling, so that a client that sorts by q (RFC 3261 8.1.3.4) keeps the order. */
  private static String preference(int rank) {
    return rank == 0 ? "1.0" : "0." + (100 - rank);
  }
}
