package dev.mayday.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Messages;
import dev.mayday.testing.Ports;
import dev.mayday.testing.Program;
import dev.mayday.testing.RedisServer;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServiceTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final int sipPort = Ports.free();
  private final int httpPort = Ports.free();
  private final String http = "http://127.0.0.1:" + httpPort;
  @AutoClose private final DatagramSocket peer = socket();
  @TempDir private Path folder;

  @Test
  void metricsCountMessagesUnderLabelsThatNoCallerCanInvent() throws IOException {
    try (Service service = Switchboard.ROLE.start(settings(""))) {
      assertThat(ask("MESSAGE", "a")).isEqualTo(200);
      assertThat(ask("MESSAGE", "a")).isEqualTo(200);
      send("no SIP\r\n\r\n".getBytes(UTF_8));
      assertThat(ask("INVENTED", "b")).isEqualTo(200);

      assertThat(service.httpPort()).isEqualTo(httpPort);
      assertThat(Http.get(http + "/metrics").body())
          .contains(
              "mayday_sip_messages_total{direction=\"in\",kind=\"request\",method=\"MESSAGE\"} 2",
              "mayday_sip_messages_total{direction=\"out\",kind=\"2xx\",method=\"other\"} 1",
              "mayday_sip_retransmissions_total{direction=\"in\"} 1",
              "mayday_sip_malformed_total 1",
              "mayday_sip_transactions 2",
              "jvm_memory_used_bytes")
          .doesNotContain("INVENTED");
    }
  }

  @Test
  void captureSendsBothDirectionsAndTheReasons() throws IOException {
    try (DatagramSocket collector = socket();
        Service service =
            Switchboard.ROLE.start(settings("capture: 127.0.0.1:" + collector.getLocalPort()))) {
      ask("MESSAGE", "a");

      HepPacket request = HepPacket.decode(receive(collector));
      HepPacket reason = HepPacket.decode(receive(collector));
      HepPacket response = HepPacket.decode(receive(collector));
      assertThat(request.payload()).isEqualTo(request("MESSAGE", "a"));
      assertThat(request.source()).isEqualTo(peer.getLocalSocketAddress());
      assertThat(request.destination())
          .isEqualTo(service.listener(Service.CORE).bound(Protocol.UDP))
          .isEqualTo(response.source());
      assertThat(reason.type()).isEqualTo(HepPacket.LOG);
      assertThat(reason.payload()).asString(UTF_8).contains("\"text\":\"Hello\"");
      assertThat(List.of(request, reason, response))
          .allMatch(packet -> packet.node().equals("switchboard"))
          .allMatch(packet -> "a".equals(packet.correlationId()));
    }
  }

  @Test
  void aServiceStartsReadyWhileRedisHangs() throws IOException {
    try (RedisServer redis = new RedisServer(folder)) {
      redis.freeze();
      try (Service service = Switchboard.ROLE.start(settings("store: " + redis.url()))) {
        assertThat(service.store().isShared()).isTrue();
        assertThat(Http.get(http + "/health/ready").statusCode()).isEqualTo(200);
        assertThat(Http.metric(http, "mayday_store_up")).isZero();

        redis.thaw();
        Await.until("Redis is used", () -> Http.metric(http, "mayday_store_up") == 1);
      }
    }
  }

  @Test
  void aStartThatFailsNamesThePortAndFreesTheOthers() throws IOException {
    try (ServerSocket taken = new ServerSocket(httpPort, 1, LOOPBACK)) {
      assertThatThrownBy(() -> Switchboard.ROLE.start(settings("")))
          .isInstanceOf(StartException.class)
          .hasMessage(
              "Cannot listen for HTTP on 127.0.0.1:%d: the port is already in use",
              taken.getLocalPort());
    }
    Switchboard.ROLE.start(settings("")).close();
  }

  @Test
  void onSigtermItTurnsUnreadyRefusesNewRequestsAndFinishesItsTransactions() throws IOException {
    try (Program process = launch("--config", settings("").toString())) {
      process.awaitOutput("switchboard is ready");
      assertThat(ask("INVITE", "ringing")).isEqualTo(180);

      process.process().destroy();
      process.awaitOutput("is draining");
      assertThat(Http.get(http + "/health/ready").statusCode()).isEqualTo(503);
      assertThat(Http.get(http + "/health/live").statusCode()).isEqualTo(200);
      assertThat(ask("INVITE", "new")).isEqualTo(503);

      assertThat(ask("CANCEL", "ringing")).isEqualTo(200);
      send(request("ACK", "ringing"));
      process.awaitOutput("has stopped");
      process.awaitExit();
    }
  }

  @Test
  void aDrainEndsAtItsLimitThoughACallStillRings() throws IOException {
    Service service = Switchboard.ROLE.start(settings("drain: 100ms"));
    assertThat(ask("INVITE", "ringing")).isEqualTo(180);

    service.drain();
    assertThatThrownBy(() -> Http.get(http + "/health/live")).hasMessageContaining("Connect");
  }

  @Test
  void aUsersMistakeIsOneLineAndStatus2() throws IOException {
    assertRefused("none.yaml: there is no such file", "--config=none.yaml");
    assertRefused(
        "a.yaml:3: greting: unknown key; the nearest valid key is \"greeting\"",
        "--config",
        settings("greting: Hi").toString());
    try (DatagramSocket taken = new DatagramSocket(sipPort, LOOPBACK)) {
      assertRefused("127.0.0.1:" + taken.getLocalPort(), "--config", settings("").toString());
    }
  }

  private void assertRefused(String message, String... arguments) {
    try (Program process = launch(arguments)) {
      assertThat(process.awaitExit()).isEqualTo(2);
      assertThat(process.output()).contains(message).hasLineCount(1);
    }
  }

  private Program launch(String... arguments) {
    return Program.java(folder, Map.of(), Switchboard.class, arguments);
  }

  private Path settings(String more) throws IOException {
    String yaml = "sip: {listen: 127.0.0.1:%d}\nhttp: {listen: 127.0.0.1:%d}\n";
    return Files.writeString(folder.resolve("a.yaml"), yaml.formatted(sipPort, httpPort) + more);
  }

  private int ask(String method, String callId) throws IOException {
    send(request(method, callId));
    return Integer.parseInt(new String(receive(peer), 8, 3, UTF_8));
  }

  private byte[] request(String method, String callId) {
    return Messages.wire(
        """
        METHOD sip:someone@127.0.0.1 SIP/2.0
        Via: SIP/2.0/UDP 127.0.0.1:%d;branch=z9hG4bK%s
        From: <sip:a@lab.test>;tag=1
        To: <sip:b@lab.test>
        Call-ID: %s
        CSeq: 1 METHOD
        Content-Length: 0

        """
            .formatted(peer.getLocalPort(), callId, callId)
            .replace("METHOD", method));
  }

  private void send(byte[] bytes) throws IOException {
    peer.send(new DatagramPacket(bytes, bytes.length, new InetSocketAddress(LOOPBACK, sipPort)));
  }

  private static byte[] receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[4096], 4096);
    socket.setSoTimeout((int) Await.PATIENCE.toMillis());
    socket.receive(packet);
    return Arrays.copyOf(packet.getData(), packet.getLength());
  }

  private static DatagramSocket socket() {
    try {
      return new DatagramSocket(0, LOOPBACK);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
