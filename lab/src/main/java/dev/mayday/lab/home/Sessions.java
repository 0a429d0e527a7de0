package dev.mayday.lab.home;

import dev.mayday.ims.PsapCallback;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.service.Service;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.DialogRoute;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.proxy.SearchRules;
import dev.mayday.sip.proxy.Target;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.sip.transport.Protocol;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Carries calls and messages to registered users, from other users and from PSAPs. */
final class Sessions {
  /** The user part of the Service-Route, which marks a request as a user's own. */
  private static final String ORIGINATING = "orig";

  /** Statuses that mean "not at this contact", where another of the user's may do. */
  private static final Set<Integer> ELSEWHERE = Set.of(408, 430, 480, 500, 503);

  private final Subscribers subscribers;
  private final Registrations registrations;
  private final Gruus gruus;
  private final Proxy proxy;
  private final Listener listener;
  private final SearchRules rules;

  Sessions(Subscribers subscribers, Registrations registrations, Gruus gruus, Proxy proxy) {
    this.subscribers = subscribers;
    this.registrations = registrations;
    this.gruus = gruus;
    this.proxy = proxy;
    listener = proxy.stack().listener(Service.CORE);
    Duration silence = Duration.ofMillis(proxy.stack().timers().failover());
    rules = SearchRules.ranked(silence, ELSEWHERE::contains).waitingForLast();
  }

  /** The value of Service-Route (RFC 3608). */
  static String serviceRoute(Listener listener) {
    return "<" + listener.uri(ORIGINATING, Protocol.UDP).withFlag("lr") + ">";
  }

  /** RFC 7090. Only a PSAP may say so: what comes along the Service-Route is a user's. */
  static boolean isCallback(SipRequest request) {
    return PsapCallback.isClaimedBy(request) && !isOriginating(request);
  }

  private static boolean isOriginating(SipRequest request) {
    NameAddress route = request.address(HeaderName.ROUTE);
    return route != null && ORIGINATING.equals(route.uri().user());
  }

  void forward(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    Long temporary = gruus.bindingOf(request.uri());
    Subscriber callee =
        temporary != null ? registrations.ownerOf(temporary) : subscribers.find(request.uri());
    SipResponse badExtension = Proxy.badExtension(request, List.of("privacy"));
    if (badExtension != null) {
      transaction.respond(badExtension);
    } else if (isOriginating(request) && !isFromRegisteredUser(request)) {
      transaction.respond(request.response(403, "Not Registered").build());
    } else if (callee == null) {
      transaction.respond(404);
    } else {
      Forwarding forwarding = proxy.accept(transaction);
      if (forwarding != null) {
        transaction.trying();
        forwarding.tryInTurn(targets(forwarding, callee), rules).onSuccess(forwarding::conclude);
      }
    }
  }

  private boolean isFromRegisteredUser(SipRequest request) {
    return request.addresses(HeaderName.P_ASSERTED_IDENTITY).stream()
        .map(asserted -> subscribers.find(asserted.uri()))
        .filter(Objects::nonNull)
        .flatMap(caller -> registrations.of(caller).stream())
        .anyMatch(binding -> !binding.isEmergency());
  }

  /** The latest contact first. An emergency one takes only callbacks, and takes them first. */
  private List<Target> targets(Forwarding forwarding, Subscriber callee) {
    boolean callback = isCallback(forwarding.transaction().request());
    SipRequest request = forwarding.request();
    return registrations.of(callee).stream()
        .filter(binding -> callback || !binding.isEmergency())
        .filter(binding -> gruus.admits(request.uri(), binding))
        .sorted(Comparator.comparing(binding -> !binding.isEmergency()))
        .map(binding -> target(request, binding, callback))
        .toList();
  }

  /** RFC 3327 5.4, RFC 7315 4.2. */
  private Target target(SipRequest request, Binding binding, boolean callback) {
    Editor<SipRequest> editor =
        request
            .withUri(binding.contact().uri().withoutHeaders())
            .edit()
            .set(HeaderName.ROUTE, binding.path())
            .set(HeaderName.P_CALLED_PARTY_ID, "<" + request.uri() + ">");
    if (!callback && PsapCallback.isClaimedBy(request)) {
      editor.remove(HeaderName.PRIORITY);
    }
    SipRequest onward = withoutPlace(editor);
    return Target.of(NextHop.of(onward, listener), onward, Sessions::withoutPlace);
  }

  /** A user's cell is for the network alone (RFC 7315 4.4). */
  private static <M extends SipMessage> M withoutPlace(Editor<M> message) {
    return message.remove(HeaderName.P_ACCESS_NETWORK_INFO).build();
  }

  private static SipResponse withoutPlace(SipResponse response) {
    return withoutPlace(response.edit());
  }

  void forwardInDialog(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    DialogRoute route = proxy.routeOf(request, transaction.flow());
    if (route == null) {
      // With no Route it is for a subscription that has ended.
      transaction.reject(request.response(request.has(HeaderName.ROUTE) ? 403 : 481).build());
      return;
    }
    Forwarding forwarding = proxy.accept(transaction);
    if (forwarding != null) {
      SipRequest onward = withoutPlace(forwarding.request().edit());
      proxy.forwardInDialog(forwarding, route, onward, Sessions::withoutPlace, List.of());
    }
  }

  void forwardAck(SipRequest ack, Flow flow) {
    DialogRoute route = proxy.routeOf(ack, flow);
    SipRequest onward = proxy.onward(ack);
    if (route != null && onward != null) {
      proxy.forwardAck(route, onward, List.of());
    }
  }
}
