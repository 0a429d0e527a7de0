package dev.mayday.sip.proxy;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.proxy.ProxiedDialog.Leg;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.sip.transport.Protocol;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads from a dialog's first messages the way to each of its sides (RFC 3261 12.1). */
final class Legs {
  private Legs() {}

  /** The way back to whoever sent this request. */
  static NextHop towardsSender(SipRequest request, Flow flow) {
    if (flow.listener().facesPhones()) {
      return NextHop.over(flow, request);
    }
    NextHop named = named(flow.listener(), request.firstValue(HeaderName.RECORD_ROUTE), request);
    return named != null ? named : at(flow.listener(), flow.protocol(), flow.remote());
  }

  /**
   * The way to whoever sent this response.
   *
   * @param beyond see {@link #routesBeyond}
   * @param sentTo where the request went
   */
  static NextHop towardsResponder(SipResponse response, List<String> beyond, NextHop sentTo) {
    NextHop named =
        sentTo instanceof NextHop.OverFlow
            ? null
            : named(sentTo.listener(), beyond.isEmpty() ? null : beyond.get(0), response);
    return named != null ? named : sentTo;
  }

  /** The Record-Route values that were added after the request left with so many, nearest first. */
  static List<String> routesBeyond(List<String> recorded, int sent) {
    if (recorded.size() <= sent) {
      return List.of();
    }
    List<String> beyond = new ArrayList<>(recorded.subList(0, recorded.size() - sent));
    Collections.reverse(beyond);
    return beyond;
  }

  static Leg toCaller(SipRequest received, Flow flow, SipResponse forwarded) {
    return new Leg(
        received.callId(),
        forwarded.to(),
        received.from(),
        contactOf(received),
        received.values(HeaderName.RECORD_ROUTE),
        towardsSender(received, flow),
        0);
  }

  static Leg toCallee(SipResponse received, int routesSent, NextHop sentTo) {
    List<String> beyond = routesBeyond(received.values(HeaderName.RECORD_ROUTE), routesSent);
    return new Leg(
        received.callId(),
        received.from(),
        received.to(),
        contactOf(received),
        beyond,
        towardsResponder(received, beyond, sentTo),
        received.cseq().number());
  }

  private static Uri contactOf(SipMessage message) {
    NameAddress contact = message.address(HeaderName.CONTACT);
    return contact != null ? contact.uri() : Uri.of("sip:" + message.via().sentBy());
  }

  /** The nearest route or else the Contact, cut down to what is needed to reach it. */
  private static @Nullable NextHop named(
      Listener listener, @Nullable String route, SipMessage message) {
    NameAddress next =
        route != null ? NameAddress.parse(route) : message.address(HeaderName.CONTACT);
    HostPort address = next == null ? null : next.uri().hostPort();
    if (next == null || address == null) {
      return null;
    }
    Uri uri = uri(address, Protocol.namedBy(next.uri()));
    String given = next.uri().parameters().get(NextHop.REPLICA);
    HostPort replica = given == null ? null : HostPort.parse(given);
    return new NextHop.Named(
        listener,
        replica == null
            ? uri
            : uri.with(uri.parameters().with(NextHop.REPLICA, replica.toString())));
  }

  private static NextHop at(Listener listener, Protocol protocol, InetSocketAddress address) {
    return new NextHop.Named(listener, uri(HostPort.of(address), protocol));
  }

  private static Uri uri(HostPort address, @Nullable Protocol protocol) {
    return Uri.of(
        "sip:" + address + (protocol == null ? "" : ";transport=" + protocol.parameter()));
  }
}
