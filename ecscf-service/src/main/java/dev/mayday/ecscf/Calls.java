package dev.mayday.ecscf;

import dev.mayday.ecscf.DialogState.Phase;
import dev.mayday.ims.ChargingVector;
import dev.mayday.service.LiveCall;
import dev.mayday.service.LiveCalls;
import dev.mayday.service.Service;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Outcome;
import dev.mayday.sip.proxy.ProxiedDialog;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.proxy.Side;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The course of each call, kept in its record and told to subscribers. All loops share it. */
final class Calls {
  private static final int MOST_LISTED = 200_000;

  private final LiveCalls records;
  private final Watchers watchers = new Watchers();

  Calls(Service service) {
    records = new LiveCalls(service, (stack, call) -> release(service.proxyOn(stack), call));
    service.gauge("mayday.dialog.subscriptions", "Subscriptions to dialog events", watchers::size);
  }

  LiveCalls records() {
    return records;
  }

  Watchers watchers() {
    return watchers;
  }

  void began(EmergencyCall call) {
    if (call.isInvite() && !watchers.isEmpty()) {
      watchers.tell(DialogState.proceeding(call.request()));
    }
  }

  void answered(EmergencyCall call, Outcome.Answered answer) {
    ProxiedDialog dialog = answer.dialog();
    if (dialog != null && answer.target() instanceof PsapTarget target) {
      records.answered(dialog, details(call, target.psap()));
    }
  }

  private static Map<String, String> details(EmergencyCall call, Psap psap) {
    Map<String, String> details = new LinkedHashMap<>();
    details.put("service", call.service().toString());
    details.put("psap", psap.uri().toString());
    ChargingVector vector = ChargingVector.of(call.request());
    details.compute("icid", (name, none) -> vector == null ? null : vector.icid());
    details.compute("termIoi", (name, none) -> call.charging().termIoi());
    if (call.privacy() != null) {
      details.put("privacy", "hidden");
    }
    return details;
  }

  /** Call it once the call is no longer listed as ringing, so that no subscriber misses this. */
  void settled(EmergencyCall call, Outcome outcome) {
    if (!call.isInvite() || watchers.isEmpty()) {
      return;
    }
    ProxiedDialog dialog = outcome instanceof Outcome.Answered answer ? answer.dialog() : null;
    String cause = call.status() == 487 ? "cancelled" : "rejected";
    watchers.tell(
        dialog != null
            ? DialogState.confirmed(dialog)
            : DialogState.proceeding(call.request()).terminated(cause, call.status()));
  }

  /**
   * @param request a BYE, or one that the other side no longer knew, in the caller's names
   */
  void ended(Side sender, SipRequest request, String cause) {
    boolean byCaller = sender == Side.CALLER;
    DialogState end =
        new DialogState(
            request.callId(),
            byCaller ? request.fromTag() : request.toTag(),
            byCaller ? request.toTag() : request.fromTag(),
            Phase.TERMINATED,
            cause,
            0);
    // Only afterwards: a subscriber that comes meanwhile still finds the record.
    records.ended(end.callId(), sender, request).onComplete(removed -> watchers.tell(end));
  }

  /** TS 24.229 4.1 b. The record names each leg as its own side does, so privacy holds. */
  private void release(Proxy proxy, LiveCall call) {
    proxy.release(call.dialog(), List.of(), LiveCalls.RELEASED);
    watchers.tell(DialogState.confirmed(call).terminated("", 0));
  }

  /** The call's state, or none. It fails, and so proves nothing, where the store does. */
  Future<List<DialogState>> stateOf(String callId) {
    Forwarding ringing = records.ringing().get(callId);
    if (ringing != null) {
      return Future.succeededFuture(List.of(DialogState.proceeding(ringing.request())));
    }
    return records
        .lookUp(callId)
        .map(call -> call == null ? List.of() : List.of(DialogState.confirmed(call)));
  }

  /** Those that ring here, and those that any replica has seen answered. */
  Future<List<DialogState>> states() {
    List<DialogState> states = new ArrayList<>();
    records.ringing().values().forEach(call -> states.add(DialogState.proceeding(call.request())));
    return records
        .all(MOST_LISTED)
        .map(
            answered -> {
              answered.forEach(call -> states.add(DialogState.confirmed(call)));
              return states;
            });
  }
}
