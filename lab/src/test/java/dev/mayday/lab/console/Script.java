package dev.mayday.lab.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.service.HepPacket;
import dev.mayday.testing.Messages;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Writes the HEP that a call would cause, hop by hop. */
final class Script {
  /** One address of a party. With no name it captures nothing. */
  record Node(String name, String host, int port) {
    InetSocketAddress address() {
      return new InetSocketAddress(NetUtil.createInetAddressFromIpAddressString(host), port);
    }

    Node at(int otherPort) {
      return new Node(name, host, otherPort);
    }
  }

  /** A request on one hop. */
  record Sent(Node from, Node to, boolean tcp, String method, String vias) {}

  static final Node PHONE = new Node("", "127.0.0.1", 40000);
  static final Node ACCESS = new Node("pcscf", "127.0.0.1", 5060);
  static final Node PCSCF = ACCESS.at(5062);
  static final Node ECSCF = new Node("ecscf", "127.0.0.1", 5070);
  static final Node LRF = new Node("lrf", "127.0.0.1", 5080);
  static final Node PSAP = new Node("", "127.0.0.1", 5090);
  static final String SOS = "urn:service:sos";

  final List<HepPacket> packets = new ArrayList<>();
  String from = "\"Anonymous\" <sip:anonymous@anonymous.invalid>";
  String body = "";
  boolean tcp;

  private final String callId;
  private Instant now = Instant.parse("2026-01-01T12:00:00Z");

  Script(String callId) {
    this.callId = callId;
  }

  /** A call to 112 that the PSAP "north" is too busy for, that "south" answers, and that ends. */
  Script wholeCall() {
    Sent dialled = request(PHONE, ACCESS, null, "INVITE tel:112", "P-Asserted-Identity: <tel:1>");
    respond(dialled, "100 Trying");
    Sent inCore = request(PCSCF, ECSCF, dialled, "INVITE " + SOS, "Route: <sip:127.0.0.1:5070;lr>");
    Sent asked =
        request(ECSCF, LRF, inCore, "INVITE " + SOS, "P-Charging-Vector: orig-ioi=\"Type 3 lab\"");
    log(
        "lrf",
        "{\"topic\":\"area\",\"text\":\"In Old Town\",\"shape\":{\"type\":\"Point\",\"coordinates\":[16.3,48.2]}}");
    respond(asked, "300 Multiple Choices");
    Sent north =
        request(ECSCF, PSAP, inCore, "INVITE " + SOS, "Route: <sip:north@127.0.0.1:5090;lr>");
    respond(north, "486 Busy Here");
    Sent south =
        request(ECSCF, PSAP, inCore, "INVITE " + SOS, "Route: <sip:south@127.0.0.1:5090;lr>");
    List.of(south, inCore, dialled).forEach(hop -> respond(hop, "200 OK"));
    body = "";
    Sent bye = request(PHONE, ACCESS, null, "BYE sip:south@127.0.0.1:5090");
    respond(bye, "200 OK");
    return this;
  }

  Sent request(Node sender, Node receiver, Sent received, String line, String... headers) {
    String via =
        "Via: SIP/2.0/UDP %s:%d;branch=z9hG4bK%d\n"
            .formatted(
                sender.host().contains(":") ? "[" + sender.host() + "]" : sender.host(),
                sender.port(),
                packets.size());
    Sent sent =
        new Sent(
            tcp ? sender.at(50000 + packets.size()) : sender,
            receiver,
            tcp,
            line.split(" ", 2)[0],
            via + (received == null ? "" : received.vias()));
    String more = headers.length == 0 ? "" : String.join("\n", headers) + "\n";
    send(
        sent.from(),
        receiver,
        tcp,
        message(line + " SIP/2.0", sent, sent.method().equals("BYE"), more, body));
    return sent;
  }

  void respond(Sent request, String status) {
    send(
        request.to(),
        request.from(),
        request.tcp(),
        message("SIP/2.0 " + status, request, true, "", ""));
  }

  private byte[] message(String line, Sent sent, boolean toTag, String more, String content) {
    String head =
        """
        %s
        %sFrom: %s;tag=a
        To: <tel:112>%s
        Call-ID: %s
        CSeq: %d %s
        %sContent-Type: text/plain
        Content-Length: %d

        """
            .formatted(
                line,
                sent.vias(),
                from,
                toTag ? ";tag=b" : "",
                callId,
                sent.method().equals("BYE") ? 2 : 1,
                sent.method(),
                more,
                Messages.wire(content).length);
    return Messages.wire(head + content);
  }

  /** Each end that captures sees it; the receiver a little later. */
  void send(Node sender, Node receiver, boolean overTcp, byte[] bytes) {
    now = now.plusMillis(1);
    for (Node witness : List.of(sender, receiver)) {
      if (!witness.name().isEmpty()) {
        packets.add(
            new HepPacket(
                sender.address(),
                receiver.address(),
                overTcp ? HepPacket.TCP : HepPacket.UDP,
                witness.equals(sender) ? now : now.plusNanos(100_000),
                HepPacket.SIP,
                witness.name(),
                null,
                1,
                bytes));
      }
    }
  }

  void log(String node, String payload) {
    packets.add(
        new HepPacket(
            LRF.address(),
            LRF.address(),
            HepPacket.UDP,
            now,
            HepPacket.LOG,
            node,
            callId,
            1,
            payload.getBytes(UTF_8)));
  }

  void into(CallLog log) {
    packets.forEach(packet -> log.accept(packet.encode(), "127.0.0.1:1"));
  }

  CallTrace trace() {
    CallLog log = new CallLog(1 << 24, 10, () -> 0);
    into(log);
    return log.find(callId);
  }
}
