package dev.mayday.sip.proxy;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transaction.ReturnPath;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.sip.transport.Protocol;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Turns the responses of one branch into responses for the caller (RFC 3261 16.7). It is all that
 * is kept of an answered INVITE, and so holds no message.
 */
final class Relay implements Consumer<SipResponse> {
  private final Proxy proxy;
  private final ReturnPath returnPath;
  private final Listener inbound;
  private final Protocol inboundProtocol;
  private final NextHop sentTo;
  private final UnaryOperator<SipResponse> change;
  private final byte[] note;

  /** How many Record-Route values the request left with; 0 if none of them was ours. */
  private final int routesSent;

  private @Nullable FirstAnswer first;

  /** What is needed only until the first 2xx, unless the callee turns out to drop the routes. */
  private static final class FirstAnswer {
    final SipRequest received;
    final SipRequest sent;
    String sealedFor = "";
    String sealed = "";
    boolean routesDropped;

    FirstAnswer(SipRequest received, SipRequest sent) {
      this.received = received;
      this.sent = sent;
    }
  }

  Relay(Proxy proxy, ServerTransaction caller, Target target, SipRequest sent, boolean onRoute) {
    this.proxy = proxy;
    this.returnPath = caller.returnPath();
    this.inbound = caller.flow().listener();
    this.inboundProtocol = caller.flow().protocol();
    this.sentTo = target.nextHop();
    this.change = target.responses();
    this.note = target.note();
    this.routesSent = onRoute ? sent.values(HeaderName.RECORD_ROUTE).size() : 0;
    this.first = new FirstAnswer(caller.request(), sent);
  }

  SipResponse forCaller(SipResponse response) {
    Editor<SipResponse> editor = response.edit().pop(HeaderName.VIA);
    if (routesSent > 0 && response.status() < 300 && !response.toTag().isEmpty()) {
      editor.set(HeaderName.RECORD_ROUTE, routesForCaller(response));
    }
    SipResponse changed = change.apply(editor.build());
    // A callee that echoes only our Via would leave the caller unable to match the response.
    return changed.has(HeaderName.VIA) || first == null
        ? changed
        : changed.edit().copy(HeaderName.VIA, first.received).build();
  }

  /** Puts the caller's token in the place of the callee's (RFC 3261 16.7 step 4). */
  private List<String> routesForCaller(SipResponse response) {
    List<String> routes = response.values(HeaderName.RECORD_ROUTE);
    if (routes.size() < routesSent) {
      if (first == null) {
        return routes;
      }
      first.routesDropped = true; // The caller could not even acknowledge without them.
      routes = new ArrayList<>(first.sent.values(HeaderName.RECORD_ROUTE));
    }
    NextHop callee = Legs.towardsResponder(response, Legs.routesBeyond(routes, routesSent), sentTo);
    routes.set(routes.size() - routesSent, callersRoute(response, callee));
    return routes;
  }

  private String callersRoute(SipResponse response, NextHop callee) {
    if (first == null) {
      SipResponse named = change.apply(response.edit().pop(HeaderName.VIA).build());
      return seal(callee, named.callId(), named.fromTag(), response.toTag());
    }
    String wanted = response.toTag() + " " + callee;
    if (!wanted.equals(first.sealedFor)) {
      first.sealedFor = wanted;
      first.sealed =
          seal(callee, first.received.callId(), first.received.fromTag(), response.toTag());
    }
    return first.sealed;
  }

  private String seal(NextHop callee, String callId, String callerTag, String calleeTag) {
    return proxy.recordRoute(
        new DialogRoute(Side.CALLER, callee, note),
        new RouteTokens.Holder(inbound, callId, callerTag, calleeTag),
        inboundProtocol);
  }

  /** Lets go of the requests, once the first 2xx has gone to the caller. */
  Relay slimmed() {
    if (first != null && !first.routesDropped) {
      first = null;
    }
    return this;
  }

  /** A further 2xx goes to the caller as the first did (RFC 6026 8.3). */
  @Override
  public void accept(SipResponse answer) {
    returnPath.send(forCaller(answer));
  }
}
