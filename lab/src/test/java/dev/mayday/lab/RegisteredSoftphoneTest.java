package dev.mayday.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Line;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Certificate;
import dev.mayday.testing.Http;
import dev.mayday.testing.Ports;
import dev.mayday.testing.Program;
import dev.mayday.testing.TestData;
import dev.mayday.testing.Tools;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Registration with other people's ends: baresip as the phone, Kamailio as the home network. */
class RegisteredSoftphoneTest {
  private static final String[] ALICE = {"sip:alice@lab.test", "tel:+15555550101"};

  @TempDir private Path folder;

  private TestLab lab() {
    return RegisteredCallTest.withoutKeys(folder.resolve("lab"));
  }

  private static JsonArray list(TestLab lab, String part, String path) {
    return new JsonArray(Http.get(lab.http(part) + path).body());
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void baresipRegistersCalls112AndIsCalledBack(Protocol transport) throws IOException {
    TestLab lab = lab();
    HostPort pcscf = lab.access();
    String settings = "";
    if (transport == Protocol.TLS) {
      Certificate certificate = Certificate.forLoopback(folder);
      pcscf = lab.address("ACCESS_TLS");
      lab.set(
          "pcscf",
          "access: {tls: {listen: '%s', certificate: '%s', key: '%s'}}"
              .formatted(pcscf, certificate.file(), certificate.key()));
      settings = "sip_cafile " + certificate.file();
    }
    try (TestLab running = lab.start()) {
      playBaresip(running, pcscf, transport, settings);
    }
  }

  @Test
  void theSameWorksWithKamailioAsTheHomeRegistrar() throws IOException {
    try (TestLab lab = lab().without("home").start();
        Program kamailio = kamailio(lab)) {
      Line line = lab.phone().line(Subscriber.of("alice@lab.test", "alice-secret"));
      Await.until("Kamailio registers", () -> Await.result(line.register()).isSuccess());
      Call call = Await.result(line.call(Dialling.of("112"), step -> {}));
      assertThat(lab.atPsap(call.callId()).getJsonArray("asserted"))
          .as(kamailio::output)
          .containsExactly((Object[]) ALICE);
      assertThat(Await.result(call.hangUp())).isTrue();
      assertThat(Await.result(line.deregister())).isTrue();

      playBaresip(lab, lab.access(), Protocol.UDP, "");
    }
  }

  private Program kamailio(TestLab lab) {
    HostPort address = lab.address("HOME_SIP");
    List<Object> command = new ArrayList<>(List.of(Tools.find("kamailio"), "-DD", "-E"));
    command.addAll(List.of("-Y", folder, "-l", "udp:" + address, "-l", "tcp:" + address));
    command.addAll(List.of("-f", TestData.project("deploy/kamailio/home.cfg")));
    return Program.start(folder, Map.of(), command);
  }

  private void playBaresip(TestLab lab, HostPort pcscf, Protocol transport, String settings)
      throws IOException {
    String program = Tools.find("baresip");
    int console = Ports.free();
    Files.writeString(
        folder.resolve("config"),
        """
        sip_listen 127.0.0.1:%d
        net_interface 127.0.0.1
        dns_server 127.0.0.1:%d
        %s
        cons_listen 127.0.0.1:%d
        module_path /usr/lib/baresip/modules
        module cons.so
        module g711.so
        module aubridge.so
        module_tmp uuid.so
        module_tmp account.so
        module_app menu.so
        audio_source aubridge,silence
        audio_player aubridge,nowhere
        audio_alert aubridge,nowhere
        """
            .formatted(Ports.free(), Ports.free(), settings, console));
    Files.writeString(
        folder.resolve("accounts"),
        "<sip:alice@lab.test;transport=%2$s>;auth_pass=alice-secret;answermode=auto"
            .concat(";outbound=\"sip:%1$s;transport=%2$s\"\n")
            .formatted(pcscf, transport.parameter()));
    try (Program baresip = Program.start(folder, program, "-f", folder)) {
      baresip.awaitOutput("200 OK");
      assertThat(list(lab, "pcscf", "/registrations").getJsonObject(0).getString("flow"))
          .startsWith(transport.name());

      type("/dial 112", console);
      baresip.awaitOutput("Call established: sip:112@lab.test");
      JsonObject call = list(lab, "psap", "/calls").getJsonObject(0);
      assertThat(call.getJsonArray("asserted")).containsExactly((Object[]) ALICE);
      type("/hangup", console);
      awaitEnd(lab, call.getString("callId"));

      String url = lab.urlAtPsap(call.getString("callId")) + "/callback";
      JsonObject callback = new JsonObject(Http.send("POST", url, "").body());
      assertThat(callback.getInteger("status")).as(baresip::output).isEqualTo(200);
      baresip.awaitOutput("Call established: " + lab.psap("default"));
      type("/quit", console);
      awaitEnd(lab, callback.getString("callId"));
      Await.until("baresip has deregistered", () -> list(lab, "pcscf", "/registrations").isEmpty());
    }
  }

  private static void awaitEnd(TestLab lab, String callId) {
    Await.until("baresip has hung up", () -> lab.atPsap(callId).getString("state").equals("ended"));
  }

  private static void type(String command, int port) throws IOException {
    byte[] line = (command + "\n").getBytes(UTF_8);
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.send(new DatagramPacket(line, line.length, InetAddress.getLoopbackAddress(), port));
    }
  }
}
