package dev.mayday.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.proxy.DialogRoute;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Outcome;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.proxy.Target;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.NextHop;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The least role that keeps live calls: it forwards each request to its Request-URI. */
record Exchange(Proxy proxy, LiveCalls calls) implements RequestHandler {
  static final Role<String> ROLE =
      new Role<>("exchange", new Role.Ports(0, 0), none -> "", (service, none) -> start(service));

  private static Function<SipStack, Exchange> start(Service service) {
    Function<SipStack, Proxy> proxies =
        stack -> new Proxy(stack, service.name(), service.secret().getBytes(UTF_8));
    LiveCalls calls =
        new LiveCalls(
            service,
            (stack, call) ->
                proxies.apply(stack).release(call.dialog(), List.of(), LiveCalls.RELEASED));
    return stack -> new Exchange(proxies.apply(stack), calls);
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    Forwarding call = proxy.accept(transaction);
    if (request.isInDialog()) {
      DialogRoute route = proxy.routeOf(request, transaction.flow());
      if (request.is("BYE")) {
        calls.ended(request.callId(), route.sender(), request);
      } else {
        calls.saw(request.callId(), route.sender(), request);
      }
      proxy.forwardInDialog(call, route, call.request(), UnaryOperator.identity(), List.of());
      return;
    }
    NextHop callee = NextHop.of(call.request(), transaction.flow().listener());
    Future<Outcome> search = proxy.forward(call, Target.of(callee, call.request()));
    calls.ringing(call, search);
    search.onSuccess(
        outcome -> {
          if (outcome instanceof Outcome.Answered answered) {
            calls.answered(answered.dialog(), Map.of("colour", "red"));
          }
        });
  }
}
