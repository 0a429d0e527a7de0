package dev.mayday.ecscf;

import dev.mayday.ims.Privacy;
import dev.mayday.ims.PrivateDialog;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.DialogRoute;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Outcome;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.proxy.Side;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Flow;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Carries requests between a caller and its PSAP, on one loop. The route token holds all that this
 * takes, under privacy too, so a sibling can do it, and the store is waited for only after a side
 * has moved.
 */
final class InDialogRequests {
  private final Ecscf ecscf;
  private final Calls calls;
  private final Proxy proxy;

  InDialogRequests(Ecscf ecscf, Proxy proxy) {
    this.ecscf = ecscf;
    this.calls = ecscf.calls();
    this.proxy = proxy;
  }

  /** Returns false, and does nothing, if the request has no valid route token. */
  boolean forward(ServerTransaction transaction) {
    DialogRoute route = proxy.routeOf(transaction.request(), transaction.flow());
    Forwarding forwarding = route == null ? null : proxy.accept(transaction);
    if (route != null && forwarding != null) {
      forward(forwarding, route);
    }
    return route != null;
  }

  private void forward(Forwarding forwarding, DialogRoute route) {
    Passage passage = passageOf(route);
    Side sender = route.sender();
    SipRequest known = passage.asCallerKnowsIt(forwarding.transaction().request());
    Future<DialogRoute> current = current(route, known); // First, since a BYE removes the record.
    if (known.is(Method.BYE)) {
      calls.ended(sender, known, sender == Side.CALLER ? "local-bye" : "remote-bye");
    } else {
      calls.records().saw(known.callId(), sender, known);
    }
    if (passage.hides(known)) {
      forwarding.changeCancelReasons(Privacy::screenReasons);
    }
    SipRequest request = passage.onward(forwarding.request());
    UnaryOperator<SipResponse> responses = responses(passage, forwarding.request(), known);
    current
        .compose(to -> proxy.forwardInDialog(forwarding, to, request, responses, List.of()))
        .onSuccess(outcome -> endIfUnknown(sender, known, outcome));
  }

  void forwardAck(SipRequest ack, Flow flow) {
    DialogRoute route = proxy.routeOf(ack, flow);
    SipRequest onward = route == null ? null : proxy.onward(ack);
    if (route != null && onward != null) {
      Passage passage = passageOf(route);
      current(route, passage.asCallerKnowsIt(ack))
          .onSuccess(to -> proxy.forwardAck(to, passage.onward(onward), List.of()));
    }
  }

  /** Only a side that has moved to another address makes this ask the store. */
  private Future<DialogRoute> current(DialogRoute route, SipRequest known) {
    return proxy
        .stack()
        .scheduler()
        .adopt(calls.records().currentRoute(known.callId(), route, known));
  }

  /** RFC 3261 12.2.1.2: the 2xx to a target refresh may move its sender. */
  private UnaryOperator<SipResponse> responses(
      Passage passage, SipRequest received, SipRequest known) {
    UnaryOperator<SipResponse> change = passage.responsesTo(received);
    if (!refreshesTarget(known)) {
      return change;
    }
    String callId = known.callId();
    Side responder = passage.sender().other();
    return response -> {
      SipResponse changed = change.apply(response);
      if (response.isSuccess()) { // The record goes by the caller's names.
        calls.records().saw(callId, responder, responder == Side.CALLER ? response : changed);
      }
      return changed;
    };
  }

  /** RFC 3261 12.2.1.2: after a 481 no BYE need come. */
  private void endIfUnknown(Side sender, SipRequest request, Outcome outcome) {
    if (outcome instanceof Outcome.Stopped stopped
        && stopped.response().status() == 481
        && refreshesTarget(request)) {
      calls.ended(sender, request, "error");
    }
  }

  private static boolean refreshesTarget(SipRequest request) {
    return request.is(Method.INVITE) || request.is(Method.UPDATE);
  }

  private Passage passageOf(DialogRoute route) {
    PrivateDialog privacy =
        route.note().length == 0
            ? null
            : PrivateDialog.fromNote(route.note(), ecscf.pseudonyms(), ecscf.address());
    return new Passage(route.sender(), privacy, ecscf.settings().allowPrivacy());
  }
}
