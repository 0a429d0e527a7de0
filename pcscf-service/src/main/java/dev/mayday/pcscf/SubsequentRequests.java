package dev.mayday.pcscf;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.proxy.DialogRoute;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Outcome;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.NextHop;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Requests within a dialog (TS 24.229 5.2.6.3.5, 5.2.6.3.9, 5.2.6.4.5). Their route token is all
 * that they need, so a call outlasts its registration, the store and this process.
 */
final class SubsequentRequests {
  private final Node node;
  private final Proxy proxy;
  private final Responses responses;

  SubsequentRequests(Node node, Proxy proxy, Responses responses) {
    this.node = node;
    this.proxy = proxy;
    this.responses = responses;
  }

  void forward(ServerTransaction transaction) {
    DialogRoute route = routeOf(transaction.request(), transaction.flow());
    if (route == null) {
      Forbidden.INVALID_ROUTE.answer(transaction, node.metrics());
      return;
    }
    Forwarding forwarding = proxy.accept(transaction);
    if (forwarding != null) {
      current(route, transaction.request()).onSuccess(current -> forward(forwarding, current));
    }
  }

  private void forward(Forwarding forwarding, DialogRoute route) {
    SipRequest request = forwarding.request();
    Future<Outcome> search =
        proxy.forwardInDialog(
            forwarding,
            route,
            onward(request, route),
            leadsToPhone(route) ? Responses::fromPhone : responses.toSenderOf(request),
            otherWays(request, route));
    node.calls().follow(request, route, search);
  }

  void forwardAck(SipRequest ack, Flow flow) {
    DialogRoute route = routeOf(ack, flow);
    SipRequest request = route == null ? null : proxy.onward(ack);
    if (route != null && request != null) {
      current(route, ack)
          .onSuccess(
              current ->
                  proxy.forwardAck(current, onward(request, current), otherWays(request, current)));
    }
  }

  private Future<DialogRoute> current(DialogRoute route, SipRequest request) {
    return proxy.stack().scheduler().adopt(node.calls().currentRoute(request, route));
  }

  private @Nullable DialogRoute routeOf(SipRequest request, Flow flow) {
    DialogRoute route = proxy.routeOf(request, flow);
    if (route == null
        || !flow.listener().facesPhones()
        || DialogNote.isFirstFlow(route.note(), flow)) {
      return route;
    }
    if (!DialogNote.admits(route.note(), flow)) {
      return null;
    }
    node.laterFlows().note(request, flow);
    return route;
  }

  private static boolean leadsToPhone(DialogRoute route) {
    return route.nextHop() instanceof NextHop.OverFlow;
  }

  /** For when the token's own way fails. Any E-CSCF can carry on a dialog that another began. */
  private List<NextHop> otherWays(SipRequest request, DialogRoute route) {
    if (leadsToPhone(route)) {
      return node.laterFlows().toRecipientOf(request);
    }
    return DialogNote.isEmergency(route.note()) ? node.ecscfs() : List.of();
  }

  private static SipRequest onward(SipRequest request, DialogRoute route) {
    if (!(route.nextHop() instanceof NextHop.OverFlow phone)) {
      return TrustBoundary.fromPhone(request).build();
    }
    SipRequest cleared = TrustBoundary.toPhone(request).build();
    // 5.2.10.3, 5.2.10.4: a GRUU here can only be the phone's own, and the token has its address.
    return Method.refreshesTarget(request.method()) && request.uri().parameters().has("gr")
        ? cleared.withUri(addressOf(phone))
        : cleared;
  }

  private static Uri addressOf(NextHop.OverFlow phone) {
    String transport =
        phone.protocol().isReliable() ? ";transport=" + phone.protocol().parameter() : "";
    return Uri.of("sip:" + HostPort.of(phone.remote()) + transport);
  }
}
