package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.sip.message.HeaderName.PRIORITY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.service.Service;
import dev.mayday.service.SettingsFile;
import dev.mayday.service.StartException;
import dev.mayday.sip.transaction.Priority;
import dev.mayday.sip.transport.Listener;
import dev.mayday.testing.Await;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Settings, priorities and capture. */
class PcscfTest {
  @RegisterExtension final Network net = new Network();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "emergency: {refuse-cell: []} | refuse-cells",
        "emergency: {refuse-cells: ['001-02']} | a prefix such as 00102",
        "emergency: {services: [police]} | not an emergency service URN",
        "emergency: {unregistered: deny} | ignore",
        "home-networks: {'sip:lab.test': 'sip:127.0.0.1'} | is not a domain name",
      })
  void aBadSettingStopsTheStartAndSaysWhy(String line, String message) {
    assertThatThrownBy(() -> net.start(line))
        .isInstanceOf(StartException.class)
        .hasMessageContaining(message);
  }

  @Test
  void emergenciesTheirRegistrationsAndCallbacksComeFirst() {
    net.start();
    PcscfSettings defaults =
        SettingsFile.parse("", Path.of("p.yaml"), Map.of(), PcscfSettings::read);
    Listener core = net.pcscf.listener(Service.CORE);
    Node node = new Node(net.pcscf, defaults, core, List.of(), null, null, null, null);
    Dispatcher dispatcher = new Dispatcher(node, net.pcscf.node().stacks().get(0));
    assertThat(
            List.of(
                net.invite("tel:112"),
                net.registerRequest(ALICE, net.sosContact()),
                net.invite(ALICE).add(PRIORITY, "psap-callback")))
        .allMatch(it -> dispatcher.priorityOf(it.build()) == Priority.EMERGENCY);
    assertThat(
            List.of(
                net.registerRequest(ALICE, net.phone.contact()),
                net.invite(ALICE).add(PRIORITY, "emergency")))
        .allMatch(it -> dispatcher.priorityOf(it.build()) == Priority.ORDINARY);
  }

  @Test
  void aCapturedCallComesWithItsReasons() throws Exception {
    try (DatagramSocket collector = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      collector.setSoTimeout((int) Await.PATIENCE.toMillis());
      net.start("capture: 127.0.0.1:" + collector.getLocalPort());
      net.call(net.invite("tel:112"));
      StringBuilder captured = new StringBuilder();
      while (captured.indexOf("answered 200") < 0) {
        DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
        collector.receive(packet);
        captured.append(new String(packet.getData(), 0, packet.getLength(), UTF_8));
      }
      assertThat(captured)
          .contains("INVITE tel:112", "INVITE urn:service:sos", "from an unregistered caller");
    }
  }
}
