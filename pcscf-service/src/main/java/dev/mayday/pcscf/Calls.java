package dev.mayday.pcscf;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.service.LiveCall;
import dev.mayday.service.LiveCalls;
import dev.mayday.service.Service;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.proxy.DialogRoute;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Outcome;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.NextHop;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps the record of each call current, so that the P-CSCF can release it (TS 24.229 5.2.8.1). */
final class Calls {
  private static final String SERVICE = "service";

  private final Service service;
  private final List<NextHop> ecscfs;
  private final LiveCalls records;

  Calls(Service service, List<NextHop> ecscfs) {
    this.service = service;
    this.ecscfs = ecscfs;
    records = new LiveCalls(service, this::release);
  }

  /** Follows an initial request to the end of its search. The service is null if it is ordinary. */
  void follow(Forwarding forwarding, Future<Outcome> search, @Nullable ServiceUrn emergency) {
    if (!forwarding.request().is(Method.INVITE)) {
      return;
    }
    records.ringing(forwarding, search);
    search.onSuccess(
        outcome -> {
          if (outcome instanceof Outcome.Answered answered && answered.dialog() != null) {
            records.answered(
                answered.dialog(),
                emergency == null ? Map.of() : Map.of(SERVICE, emergency.toString()));
          }
        });
  }

  /** Follows a request within a dialog to its answer. */
  void follow(SipRequest request, DialogRoute route, Future<Outcome> search) {
    String callId = request.callId();
    if (request.is(Method.BYE)) {
      records.ended(callId, route.sender(), request);
      return;
    }
    records.saw(callId, route.sender(), request);
    if (Method.refreshesTarget(request.method())) {
      search.onSuccess(
          outcome -> {
            if (outcome instanceof Outcome.Answered answered) {
              records.saw(callId, route.sender().other(), answered.response());
            }
          });
    }
  }

  /** The token's route, unless a target refresh has since moved the other side. */
  Future<DialogRoute> currentRoute(SipRequest request, DialogRoute route) {
    return records.currentRoute(request.callId(), route, request);
  }

  private void release(SipStack stack, LiveCall call) {
    List<NextHop> siblings = call.details().containsKey(SERVICE) ? ecscfs : List.of();
    service.proxyOn(stack).release(call.dialog(), siblings, LiveCalls.RELEASED);
  }
}
