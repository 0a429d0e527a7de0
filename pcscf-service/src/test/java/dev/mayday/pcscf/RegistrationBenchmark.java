package dev.mayday.pcscf;

import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.EXPIRES;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.P_ASSOCIATED_URI;
import static dev.mayday.sip.message.HeaderName.SERVICE_ROUTE;
import static dev.mayday.sip.message.HeaderName.TO;
import static dev.mayday.sip.message.HeaderName.VIA;

import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.service.SettingsFile;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Messages;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;

/**
 * Registers phones through a real P-CSCF, each with its reg event subscription. Measures the heap
 * that they hold, and that it is given back when they expire. Exits with 1 if either fails.
 *
 * <p>Arguments: the number of phones (100,000), and the seconds that a registration lasts (120).
 */
public final class RegistrationBenchmark {
  private static final double LIMIT_MIB = 200;
  private static final double LEFT_OVER_MIB = 10;

  /** Plays every phone, and the home network. */
  private final DatagramSocket socket;

  private final Service pcscf;
  private final int seconds;
  private final DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);

  private RegistrationBenchmark(DatagramSocket socket, Service pcscf, int seconds) {
    this.socket = socket;
    this.pcscf = pcscf;
    this.seconds = seconds;
  }

  public static void main(String[] arguments) throws Exception {
    int phones = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100_000;
    int seconds = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 120;
    boolean passed;
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        Service pcscf = start(socket.getLocalPort())) {
      socket.setSoTimeout(10_000);
      passed = new RegistrationBenchmark(socket, pcscf, seconds).run(phones);
    }
    System.exit(passed ? 0 : 1);
  }

  private static Service start(int homePort) {
    String yaml =
        """
        access: {listen: "127.0.0.1:0"}
        sip: {listen: "127.0.0.1:0"}
        http: {listen: "127.0.0.1:0"}
        home-networks: {lab.test: "sip:127.0.0.1:%d"}
        """
            .formatted(homePort);
    Role.Settings<PcscfSettings> settings =
        SettingsFile.parse(yaml, Path.of("pcscf.yaml"), Map.of(), Pcscf.ROLE::read);
    return Pcscf.ROLE.start(settings);
  }

  private boolean run(int phones) throws IOException, InterruptedException {
    double idle = report("idle");
    for (int phone = 0; phone < phones; phone++) {
      register(phone);
    }
    long deadline = System.currentTimeMillis() + (seconds + 60) * 1000L;
    report("just registered");
    while (pcscf.node().transactionCount() > 0 && System.currentTimeMillis() < deadline) {
      Thread.sleep(500);
    }
    boolean allHeld = registered() == phones;
    double held = report("transactions over") - idle;
    while (registered() > 0 && System.currentTimeMillis() < deadline) {
      Thread.sleep(500);
    }
    double left = report("expired") - idle;
    System.out.printf("%.1f MiB, %.0f bytes a registration%n", held, held * 1024 * 1024 / phones);
    if (!allHeld) {
      System.out.println("Not all were held at once: give them longer, or the heap more room");
    }
    return allHeld && held < LIMIT_MIB && registered() == 0 && left < LEFT_OVER_MIB;
  }

  private void register(int phone) throws IOException {
    String address = "10.%d.%d.%d:5060".formatted(phone >> 16, phone >> 8 & 255, phone & 255);
    String number = "+1555" + (1_000_000 + phone);
    send(
        Messages.request("REGISTER", "sip:lab.test")
            .push(VIA, "SIP/2.0/UDP " + address + ";rport;branch=z9hG4bK" + Identifiers.tag())
            .set(TO, "<sip:" + number + "@lab.test>")
            .add(CONTACT, "<sip:" + Identifiers.token() + "@" + address + ";ob>"),
        pcscf.listener(Service.ACCESS).bound(Protocol.UDP));
    boolean subscribed = false;
    while (!subscribed) {
      socket.receive(packet);
      SipMessage message = Messages.parse(Arrays.copyOf(packet.getData(), packet.getLength()));
      if (message instanceof SipRequest request) {
        subscribed = request.is("SUBSCRIBE") && request.to().contains(number);
        send(answer(request, number), packet.getSocketAddress());
      }
    }
  }

  private Editor<SipResponse> answer(SipRequest request, String number) {
    String home = "sip:scscf@127.0.0.1:" + socket.getLocalPort();
    if (request.is("SUBSCRIBE")) {
      return request.response(200).add(CONTACT, "<" + home + ">").add(EXPIRES, "3600");
    }
    return request
        .response(200)
        .copy(PATH, request)
        .add(CONTACT, request.header(CONTACT) + ";expires=" + seconds)
        .add(P_ASSOCIATED_URI, request.to() + ", <tel:" + number + ">")
        .add(SERVICE_ROUTE, "<" + home + ";lr>");
  }

  private void send(Editor<? extends SipMessage> message, SocketAddress to) throws IOException {
    byte[] bytes = message.build().toBytes();
    socket.send(new DatagramPacket(bytes, bytes.length, to));
  }

  private int registered() {
    return pcscf.store().heldHere(Registrations.KIND);
  }

  /** Prints and gives the live heap in MiB. */
  private double report(String when) {
    System.gc();
    double heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1048576.0;
    System.out.printf("%-18s %,8d registrations %7.1f MiB of heap%n", when, registered(), heap);
    return heap;
  }
}
