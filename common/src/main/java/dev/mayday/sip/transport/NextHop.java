package dev.mayday.sip.transport;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import java.net.InetSocketAddress;
import java.util.List;

/** Where a request goes next, and from which listener. It resolves to one or more {@link Hop}s. */
public sealed interface NextHop {
  Listener listener();

  /** To whatever a URI resolves to (RFC 3263). */
  record Named(Listener listener, Uri uri) implements NextHop {
    @Override
    public String toString() {
      return uri.toString();
    }
  }

  /**
   * To a phone over the flow that it opened, whatever its Contact says.
   *
   * @param contactPort where else the phone listens, at the same address, if its TCP connection is
   *     gone; 0 for nowhere
   */
  record OverFlow(Listener listener, Protocol protocol, InetSocketAddress remote, int contactPort)
      implements NextHop {

    public List<Hop> hops() {
      Hop flow = new Hop(listener, protocol, remote, Hop.Choice.ITS_FLOW, "");
      if (protocol != Protocol.TCP || contactPort == 0) {
        return List.of(flow);
      }
      // A phone may use TCP for one large request only, and close the connection afterwards.
      InetSocketAddress contact = new InetSocketAddress(remote.getAddress(), contactPort);
      return List.of(flow, new Hop(listener, Protocol.UDP, contact, Hop.Choice.STREAM_FIRST, ""));
    }

    @Override
    public String toString() {
      return protocol + " " + HostPort.of(remote);
    }
  }

  /** The top Route, or else the Request-URI (RFC 3261 8.1.2). */
  static NextHop of(SipRequest request, Listener listener) {
    NameAddress route = request.address(HeaderName.ROUTE);
    return new Named(listener, route == null ? request.uri() : route.uri());
  }

  /** Back over the flow on which a phone sent this message. */
  static OverFlow over(Flow flow, SipMessage message) {
    NameAddress contact =
        flow.protocol() == Protocol.TCP ? message.address(HeaderName.CONTACT) : null;
    HostPort listensOn = contact == null ? null : contact.uri().hostPort();
    int port = listensOn == null ? 0 : listensOn.portOr(Protocol.TCP.usualPort());
    return new OverFlow(flow.listener(), flow.protocol(), flow.remote(), port);
  }
}
