package dev.mayday.testing;

import dev.mayday.sip.message.CSeq;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.PeerSockets.Arrival;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import javax.net.SocketFactory;

/**
 * Another vendor's SIP element, played by the test line by line on plain sockets. It has no
 * transactions: it sends only what it is told to, and a test sees every message that arrives.
 */
public final class ScriptedPeer implements AutoCloseable {
  private final PeerSockets sockets;
  private final IdentityHashMap<SipMessage, Arrival> taken = new IdentityHashMap<>();

  private ScriptedPeer(String host, int port, boolean acceptsTcp) {
    sockets = new PeerSockets(new InetSocketAddress(host, port), acceptsTcp);
  }

  /** On UDP and TCP at 127.0.0.1. */
  public static ScriptedPeer start() {
    return start("127.0.0.1");
  }

  /** At another loopback address, such as 127.0.0.2 or ::1. */
  public static ScriptedPeer start(String host) {
    return start(host, Ports.free());
  }

  public static ScriptedPeer start(String host, int port) {
    return new ScriptedPeer(host, port, true);
  }

  /** One that refuses TCP connections. */
  public static ScriptedPeer udpOnly() {
    return new ScriptedPeer("127.0.0.1", Ports.free(), false);
  }

  public InetSocketAddress address() {
    return sockets.address();
  }

  public String hostPort() {
    return HostPort.of(address()).toString();
  }

  /** {@code sip:user@host:port}; the user may be empty. */
  public String uri(String user) {
    return "sip:" + (user.isEmpty() ? "" : user + "@") + hostPort();
  }

  /** What makes its TLS connections. */
  public void useForTls(SocketFactory factory) {
    sockets.useForTls(factory);
  }

  /** Adds a Via with a new branch, sends by UDP, and returns what was sent. */
  public SipRequest send(Editor<SipRequest> request, InetSocketAddress to) {
    return send(request, to, Protocol.UDP);
  }

  public SipRequest send(Editor<SipRequest> request, InetSocketAddress to, Protocol protocol) {
    String via = "SIP/2.0/%s %s;branch=z9hG4bK%s;rport";
    SipRequest sent =
        request
            .push(HeaderName.VIA, via.formatted(protocol, hostPort(), Identifiers.tag()))
            .build();
    sendBytes(sent.toBytes(), to, protocol);
    return sent;
  }

  /** Sends exactly these bytes. A connection is opened once and kept. */
  public void sendBytes(byte[] bytes, InetSocketAddress to, Protocol protocol) {
    sockets.send(bytes, to, protocol);
  }

  /** Sends a response the way that its request came, and returns it. */
  public SipResponse reply(SipRequest request, Editor<SipResponse> response) {
    SipResponse built = response.build();
    Arrival arrival = taken.get(request);
    sendBytes(built.toBytes(), arrival.from(), arrival.protocol());
    return built;
  }

  public SipResponse reply(SipRequest request, int status) {
    return reply(request, response(request, status));
  }

  /** Begins a response as a callee would: one tag, and up to 2xx its Contact and the routes. */
  public Editor<SipResponse> response(SipRequest request, int status) {
    Editor<SipResponse> response =
        status == 100
            ? request.response(status)
            : request.responseWithTag(status, "peer" + address().getPort());
    boolean makesDialog =
        List.of(Method.INVITE, Method.SUBSCRIBE, Method.UPDATE, Method.REFER)
            .contains(request.method());
    return makesDialog && status > 100 && status < 300
        ? response.copy(HeaderName.RECORD_ROUTE, request).add(HeaderName.CONTACT, contact())
        : response;
  }

  public String contact() {
    return "<" + uri("peer") + ">";
  }

  /** Waits for the first request of this method that has not been taken yet. */
  public SipRequest expect(String method) {
    return (SipRequest) expect(method, m -> m instanceof SipRequest r && r.is(method));
  }

  /** Waits for the first response of this status that has not been taken yet. */
  public SipResponse expect(int status) {
    return (SipResponse)
        expect("a " + status, m -> m instanceof SipResponse r && r.status() == status);
  }

  /** Waits for the final response to a request, whatever its status. */
  public SipResponse expectFinal(SipRequest request) {
    return (SipResponse)
        expect(
            "a final response to " + request.method(),
            m ->
                m instanceof SipResponse r
                    && !r.isProvisional()
                    && r.callId().equals(request.callId())
                    && r.cseq().equals(request.cseq())
                    && r.fromTag().equals(request.fromTag()));
  }

  /** Copies of a message that has been taken are skipped; {@link #history} has them. */
  public SipMessage expect(String what, Predicate<SipMessage> wanted) {
    Arrival arrival =
        sockets.await(
            what,
            candidate ->
                wanted.test(candidate.message())
                    && taken.values().stream().noneMatch(candidate::isSameAs));
    taken.put(arrival.message(), arrival);
    return arrival.message();
  }

  /** The protocol by which a message that was expected came. */
  public Protocol protocolOf(SipMessage message) {
    return taken.get(message).protocol();
  }

  /** Where a message that was expected came from. */
  public InetSocketAddress senderOf(SipMessage message) {
    return taken.get(message).from();
  }

  /** Every message so far, retransmissions too. */
  public List<SipMessage> history() {
    return sockets.arrivals().stream().map(Arrival::message).toList();
  }

  /** Drops its connections and goes on listening. */
  public void closeConnections() {
    sockets.closeConnections();
  }

  /** Begins the caller's next request in the dialog that this response made. */
  public static Editor<SipRequest> fromCaller(String method, long cseq, SipResponse answer) {
    List<String> routes = new ArrayList<>(answer.values(HeaderName.RECORD_ROUTE));
    Collections.reverse(routes);
    return inDialog(method, cseq, answer, routes, answer.from(), answer.to());
  }

  /** Begins the callee's next request in the dialog that it made with this response. */
  public static Editor<SipRequest> fromCallee(
      String method, long cseq, SipRequest invite, SipResponse answer) {
    List<String> routes = invite.values(HeaderName.RECORD_ROUTE);
    return inDialog(method, cseq, invite, routes, answer.to(), invite.from());
  }

  private static Editor<SipRequest> inDialog(
      String method, long cseq, SipMessage other, List<String> routes, String from, String to) {
    Uri target = other.address(HeaderName.CONTACT).uri();
    return SipRequest.of(method, target)
        .addAll(HeaderName.ROUTE, routes)
        .add(HeaderName.FROM, from)
        .add(HeaderName.TO, to)
        .add(HeaderName.CALL_ID, other.callId())
        .add(HeaderName.CSEQ, new CSeq(cseq, method).toString());
  }

  /** The CANCEL of an INVITE that was sent, with its Via. */
  public static SipRequest cancelOf(SipRequest invite) {
    return hopByHop(Method.CANCEL, invite, invite.to());
  }

  /** The ACK of a refusal, with the INVITE's Via. */
  public static SipRequest ackOf(SipRequest invite, SipResponse refusal) {
    return hopByHop(Method.ACK, invite, refusal.to());
  }

  private static SipRequest hopByHop(String method, SipRequest invite, String to) {
    return SipRequest.of(method, invite.uri())
        .push(HeaderName.VIA, invite.via().toString())
        .copy(HeaderName.ROUTE, invite)
        .copy(HeaderName.FROM, invite)
        .add(HeaderName.TO, to)
        .copy(HeaderName.CALL_ID, invite)
        .add(HeaderName.CSEQ, new CSeq(invite.cseq().number(), method).toString())
        .build();
  }

  @Override
  public void close() {
    sockets.close();
  }
}
