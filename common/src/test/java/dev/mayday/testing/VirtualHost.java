package dev.mayday.testing;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Parsed;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.sip.transport.Receiver;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;

/**
 * A host of a {@link VirtualNetwork} that the test plays by hand. Messages are named by method or
 * by status: "INVITE", "200".
 */
public final class VirtualHost implements Receiver {
  private record Arrival(long time, SipMessage message, Flow flow) {
    boolean is(String name) {
      return message instanceof SipResponse response
          ? name.equals(Integer.toString(response.status()))
          : ((SipRequest) message).is(name);
    }
  }

  private final Listener listener;
  private final VirtualClock clock;
  private final List<Arrival> arrivals = new ArrayList<>();

  VirtualHost(Listener listener, VirtualClock clock) {
    this.listener = listener;
    this.clock = clock;
  }

  @Override
  public void received(Parsed parsed, Flow flow) {
    arrivals.add(new Arrival(clock.now(), ((Parsed.Valid) parsed).message(), flow));
  }

  @Override
  public void closed(Flow flow) {}

  public String contact() {
    return "<" + listener.uri("host", Protocol.UDP) + ">";
  }

  /** Adds a Via, sends by UDP, and lets everything happen that follows at once. */
  public SipRequest send(Editor<SipRequest> request, String host) {
    return send(request, host, Protocol.UDP);
  }

  public SipRequest send(Editor<SipRequest> request, String host, Protocol protocol) {
    String via =
        "SIP/2.0/%s %s;branch=z9hG4bK%s"
            .formatted(protocol, listener.advertised(protocol), Identifiers.tag());
    SipRequest sent = request.push(HeaderName.VIA, via).build();
    sendAsIs(sent, host, protocol);
    return sent;
  }

  public void sendAsIs(SipMessage message, String host) {
    sendAsIs(message, host, Protocol.UDP);
  }

  public void sendAsIs(SipMessage message, String host, Protocol protocol) {
    InetSocketAddress to = VirtualNetwork.address(host);
    Flow flow = listener.flowTo(protocol, to);
    (flow != null ? flow : listener.connect(protocol, to, "").result()).send(message.toBytes());
    clock.advance(0);
  }

  /** Answers the last request of this method as a callee would. */
  public SipResponse reply(String method, int status) {
    return reply(method, response(method, status));
  }

  public SipResponse reply(String method, Editor<SipResponse> response) {
    SipResponse built = response.build();
    lastArrival(method).flow().send(built.toBytes());
    clock.advance(0);
    return built;
  }

  public Editor<SipResponse> response(String method, int status) {
    SipRequest request = request(method);
    return request
        .responseWithTag(
            status, status == 100 ? "" : "at" + listener.bound(Protocol.UDP).hashCode())
        .copy(HeaderName.RECORD_ROUTE, request)
        .add(HeaderName.CONTACT, contact());
  }

  /** The last request of this method. */
  public SipRequest request(String method) {
    return (SipRequest) lastArrival(method).message();
  }

  /** The last response of this status. */
  public SipResponse response(int status) {
    return (SipResponse) lastArrival(Integer.toString(status)).message();
  }

  /** When each message of this name arrived, in milliseconds. */
  public List<Long> times(String name) {
    clock.advance(0);
    return arrivals.stream().filter(arrival -> arrival.is(name)).map(Arrival::time).toList();
  }

  public int count(String name) {
    return times(name).size();
  }

  private Arrival lastArrival(String name) {
    clock.advance(0);
    return arrivals.stream()
        .filter(arrival -> arrival.is(name))
        .reduce((earlier, later) -> later)
        .orElseThrow(() -> new AssertionError("No " + name + " has arrived"));
  }
}
