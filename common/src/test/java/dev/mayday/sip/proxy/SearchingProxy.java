package dev.mayday.sip.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.testing.VirtualNetwork;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** The least service that can be built on {@link Proxy}: it tries a fixed list of targets. */
final class SearchingProxy implements RequestHandler {
  static final Duration TIMEOUT = Duration.ofSeconds(2);

  final SipStack stack;
  final Proxy proxy;
  SearchRules rules = SearchRules.ranked(TIMEOUT, status -> status < 600);
  List<NextHop> targets = List.of();
  List<NextHop> siblings = List.of();
  Forwarding forwarding;
  Outcome outcome;

  SearchingProxy(SipStack stack, String secret) {
    this.stack = stack;
    this.proxy = new Proxy(stack, "test", secret.getBytes(UTF_8));
    stack.serve(this);
  }

  void tries(String... hosts) {
    targets =
        Arrays.stream(hosts).map(host -> VirtualNetwork.nextHop(stack, "sip:" + host)).toList();
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    DialogRoute route = proxy.routeOf(request, transaction.flow());
    if (request.isInDialog() && route == null) {
      transaction.reject(request.response(403).build());
      return;
    }
    Forwarding onward = proxy.accept(transaction);
    if (onward == null) {
      return;
    }
    forwarding = onward;
    if (route != null) {
      proxy.forwardInDialog(onward, route, onward.request(), UnaryOperator.identity(), siblings);
    } else {
      onward
          .tryInTurn(targets.stream().map(hop -> Target.of(hop, onward.request())).toList(), rules)
          .onSuccess(result -> outcome = result)
          .onSuccess(onward::conclude);
    }
  }

  @Override
  public void onAck(SipRequest ack, Flow flow) {
    DialogRoute route = proxy.routeOf(ack, flow);
    if (route != null) {
      proxy.forwardAck(route, proxy.onward(ack), siblings);
    }
  }
}
