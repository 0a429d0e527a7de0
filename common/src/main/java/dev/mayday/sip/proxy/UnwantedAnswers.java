package dev.mayday.sip.proxy;

import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.ProxiedDialog.Leg;
import dev.mayday.sip.transport.NextHop;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Acknowledges and releases a callee that answers after it was given up on (RFC 3261 15). */
final class UnwantedAnswers implements Consumer<SipResponse> {
  private final Proxy proxy;
  private final int routesSent;
  private final NextHop sentTo;
  private final boolean beginsCall;
  private final Set<String> released = new HashSet<>();

  UnwantedAnswers(Proxy proxy, int routesSent, NextHop sentTo, boolean beginsCall) {
    this.proxy = proxy;
    this.routesSent = routesSent;
    this.sentTo = sentTo;
    this.beginsCall = beginsCall;
  }

  @Override
  public void accept(SipResponse response) {
    if (!beginsCall || !response.isSuccess()) {
      return;
    }
    Leg leg = Legs.toCallee(response, routesSent, sentTo);
    proxy
        .stack()
        .resolve(leg.nextHop())
        .onSuccess(
            hops -> {
              proxy.stack().sendAck(leg.request(Method.ACK).build(), hops);
              if (released.add(response.toTag())) {
                proxy.bye(leg, List.of(), "Answered too late");
              }
            });
  }
}
