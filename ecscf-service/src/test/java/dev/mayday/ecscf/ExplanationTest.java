package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.MAYDAY_EXPLAIN;
import static dev.mayday.sip.message.HeaderName.MAYDAY_EXPLANATION;
import static dev.mayday.sip.message.HeaderName.PRIVACY;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.routing.Reason;
import dev.mayday.service.HepPacket;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Await;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExplanationTest extends Network {
  @Test
  void aCallerWhoAsksLearnsTheLrfsReasonsAndWhatEachPsapDid() {
    start();
    SipRequest sent = send(invite().add(MAYDAY_EXPLAIN, "yes"));
    SipRequest query = lrf.expect("INVITE");
    lrf.reply(
        query,
        redirection(query, "tel:+431", otherPsap.uri("south"), psap.uri("north"))
            .add(P_ASSERTED_IDENTITY, "<tel:+15550100>")
            .add(MAYDAY_EXPLANATION, "area;text=\"South, then north.\""));
    otherPsap.reply(otherPsap.expect("INVITE"), 486);
    Call call = answer(sent, psap.expect("INVITE"));

    assertThat(reasonsIn(call.answer()))
        .containsExactly(
            "The LRF at " + lrf.hostPort() + " redirected the call (300).",
            "South, then north.",
            "The PSAP is given the reference key <tel:+15550100>.",
            "tel:+431 was passed over: no pstn-gateway is set.",
            otherPsap.uri("south") + " was busy (486).",
            psap.uri("north") + " answered (200).");
    assertThat(query.has(MAYDAY_EXPLAIN)).isTrue();
    assertThat(call.atPsap().toString()).doesNotContain("Mayday-");
  }

  @Test
  void aFailureIsExplainedToo() {
    start("lrf-timeout: 100ms", "psap-timeout: 100ms");
    SipRequest sent = send(invite().add(MAYDAY_EXPLAIN, "yes").add(PRIVACY, "id"));

    assertThat(reasonsIn(pcscf.expectFinal(sent)))
        .containsExactly(
            "The LRF at " + lrf.hostPort() + " gave no answer in time.",
            "No LRF redirected the call, so the default PSAP is used.",
            "The caller asked for privacy, which this network does not allow in an emergency.",
            defaultPsap.uri("default") + " gave no answer in time.");
  }

  @Test
  void noReasonsAreGivenUnaskedOrAgainstPolicy() {
    start();
    assertThat(reasonsIn(establish(invite()).answer())).isEmpty();
    start("explain: false");
    assertThat(reasonsIn(establish(invite().add(MAYDAY_EXPLAIN, "yes")).answer())).isEmpty();
  }

  @Test
  void capturePutsAPrivateCallsTwoLegsAndItsReasonsUnderOneId() throws IOException {
    DatagramSocket collector =
        closing(new DatagramSocket(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0)));
    collector.setSoTimeout((int) Await.PATIENCE.toMillis());
    start("allow-privacy: true", "capture: 127.0.0.1:" + collector.getLocalPort());
    Call call = establish(invite().add(PRIVACY, "id"));

    StringBuilder captured = new StringBuilder();
    while (captured.indexOf("answered (200)") < 0) {
      DatagramPacket datagram = new DatagramPacket(new byte[65_535], 65_535);
      collector.receive(datagram);
      HepPacket packet = HepPacket.decode(Arrays.copyOf(datagram.getData(), datagram.getLength()));
      assertThat(packet.correlationId()).isEqualTo(call.sent().callId());
      captured.append(new String(packet.payload(), UTF_8));
    }
    assertThat(captured).contains(call.atPsap().callId(), "{\"topic\":\"privacy\"");
  }

  private static List<String> reasonsIn(SipResponse response) {
    return response.lines(MAYDAY_EXPLANATION).stream()
        .map(Reason::parse)
        .map(Reason::text)
        .toList();
  }
}
