package dev.mayday.sip.proxy;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.proxy.ProxiedDialog.Leg;
import dev.mayday.sip.transaction.Delivery;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.sip.transport.Protocol;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The proxy role on one loop (RFC 3261 16). It routes loosely, and never forks in parallel. */
public final class Proxy {
  private static final int MAX_FORWARDS = 70;

  private final SipStack stack;
  private final RouteTokens tokens;
  private final SearchRules oneParty;

  /** Proxies with the same role and secret carry each other's dialogs. */
  public Proxy(SipStack stack, String role, byte[] secret) {
    this.stack = stack;
    this.tokens = new RouteTokens(role, secret, stack.listeners());
    Duration failover = Duration.ofMillis(stack.timers().failover());
    this.oneParty = SearchRules.replicas(failover, status -> status == 503).waitingForLast();
  }

  public SipStack stack() {
    return stack;
  }

  /** Takes a request for forwarding, or answers 483 and returns null (RFC 3261 16.3, 16.4). */
  public @Nullable Forwarding accept(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    SipRequest onward = onward(request);
    if (onward == null) {
      transaction.reject(request.response(483).build());
      return null;
    }
    return new Forwarding(this, transaction, onward);
  }

  /** The 420 for a request that needs an extension of proxies that is not among these, or null. */
  public static @Nullable SipResponse badExtension(SipRequest request, List<String> understood) {
    if (!request.has(HeaderName.PROXY_REQUIRE)) {
      return null;
    }
    List<String> unknown = request.values(HeaderName.PROXY_REQUIRE);
    unknown.removeIf(tag -> understood.stream().anyMatch(tag::equalsIgnoreCase));
    return unknown.isEmpty()
        ? null
        : request.response(420).set(HeaderName.UNSUPPORTED, unknown).build();
  }

  /** The request as {@link Forwarding#request} would give it; null if it may go no further. */
  public @Nullable SipRequest onward(SipRequest request) {
    long forwards = request.number(HeaderName.MAX_FORWARDS);
    if (forwards == 0) {
      return null;
    }
    long left = forwards < 0 ? MAX_FORWARDS : Math.min(forwards, 256) - 1;
    Editor<SipRequest> editor = request.edit().set(HeaderName.MAX_FORWARDS, Long.toString(left));
    NameAddress route = request.address(HeaderName.ROUTE);
    // Within a dialog the top Route bore a valid token, even if its host is a dead replica's.
    if (route != null && (request.isInDialog() || isOwn(route))) {
      editor.pop(HeaderName.ROUTE);
    }
    return editor.build();
  }

  private boolean isOwn(NameAddress route) {
    for (Listener listener : stack.listeners()) {
      if (listener.isOwn(route.uri())) {
        return true;
      }
    }
    return false;
  }

  /** What the token in the top Route says; null if it is not a valid one for this request. */
  public @Nullable DialogRoute routeOf(SipRequest request, Flow flow) {
    NameAddress route = request.address(HeaderName.ROUTE);
    String token = route == null ? null : route.uri().user();
    return token == null ? null : tokens.open(token, request, flow.listener());
  }

  /** Forwards a request that has one place to go, and relays whatever comes back. */
  public Future<Outcome> forward(Forwarding forwarding, Target target) {
    return settle(forwarding, List.of(target));
  }

  /**
   * Forwards an in-dialog request, and relays whatever comes back.
   *
   * @param request the service's version of {@link Forwarding#request}
   * @param siblings replicas of the next hop, which are tried if that one is gone
   */
  public Future<Outcome> forwardInDialog(
      Forwarding forwarding,
      DialogRoute route,
      SipRequest request,
      UnaryOperator<SipResponse> responses,
      List<NextHop> siblings) {
    List<Target> targets = new ArrayList<>(1 + siblings.size());
    SipRequest onward =
        request.is(Method.NOTIFY) ? recordRoutedAgain(forwarding, route, request) : request;
    for (NextHop nextHop : withSiblings(route.nextHop(), siblings)) {
      targets.add(Target.of(nextHop, onward, responses));
    }
    return settle(forwarding, targets);
  }

  private Future<Outcome> settle(Forwarding forwarding, List<Target> targets) {
    return forwarding.tryInTurn(targets, oneParty).onSuccess(forwarding::conclude);
  }

  /** Forwards the ACK of a 2xx, which is the service's version of {@link #onward}. */
  public void forwardAck(DialogRoute route, SipRequest ack, List<NextHop> siblings) {
    stack
        .resolve(withSiblings(route.nextHop(), siblings))
        .onSuccess(hops -> stack.sendAck(ack, hops));
  }

  /**
   * Sends a BYE to each side, and completes when both have answered or timed out.
   *
   * @param siblings replicas of the next hop towards the callee
   */
  public Future<Void> release(ProxiedDialog dialog, List<NextHop> siblings, String reason) {
    return Future.join(
            bye(dialog.toCaller(), List.of(), reason), bye(dialog.toCallee(), siblings, reason))
        .mapEmpty();
  }

  Future<SipResponse> bye(Leg leg, List<NextHop> siblings, String reason) {
    SipRequest bye =
        leg.request(Method.BYE)
            .add(HeaderName.REASON, "SIP;cause=480;text=" + Syntax.quote(reason))
            .build();
    return new Delivery(stack, bye).to(withSiblings(leg.nextHop(), siblings));
  }

  private static List<NextHop> withSiblings(NextHop first, List<NextHop> siblings) {
    List<NextHop> all = new ArrayList<>(1 + siblings.size());
    all.add(first);
    all.addAll(siblings);
    return all;
  }

  /** RFC 6665 4.3: a subscriber may take its route set from a NOTIFY. */
  private SipRequest recordRoutedAgain(
      Forwarding forwarding, DialogRoute route, SipRequest notify) {
    Protocol protocol =
        route.nextHop() instanceof NextHop.OverFlow flow ? flow.protocol() : Protocol.UDP;
    return recordRouted(
        notify,
        route.sender().other(),
        forwarding.transaction(),
        route.note(),
        route.nextHop().listener(),
        protocol);
  }

  /** The request with a Record-Route by which its recipient can reach its sender. */
  SipRequest recordRouted(
      SipRequest request,
      Side recipient,
      ServerTransaction sender,
      byte[] note,
      Listener outbound,
      Protocol protocol) {
    NextHop back = Legs.towardsSender(sender.request(), sender.flow());
    String callerTag = recipient == Side.CALLEE ? request.fromTag() : request.toTag();
    RouteTokens.Holder holder =
        new RouteTokens.Holder(outbound, request.callId(), callerTag, request.fromTag());
    String value = recordRoute(new DialogRoute(recipient, back, note), holder, protocol);
    return request.edit().push(HeaderName.RECORD_ROUTE, value).build();
  }

  String recordRoute(DialogRoute route, RouteTokens.Holder holder, Protocol protocol) {
    String token = tokens.seal(route, holder);
    return "<sip:" + token + "@" + holder.listener().reachedAt(protocol) + ";lr>";
  }
}
