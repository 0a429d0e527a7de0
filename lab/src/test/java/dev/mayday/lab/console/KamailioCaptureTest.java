package dev.mayday.lab.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Await;
import dev.mayday.testing.Messages;
import dev.mayday.testing.Ports;
import dev.mayday.testing.Program;
import dev.mayday.testing.Tools;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KamailioCaptureTest {
  private static final String SETTINGS =
      """
      listen=udp:127.0.0.1:%d
      children=1
      auto_aliases=no
      disable_tcp=yes
      loadmodule "sl.so"
      loadmodule "siptrace.so"
      modparam("siptrace", "duplicate_uri", "sip:127.0.0.1:%d")
      modparam("siptrace", "hep_mode_on", 1)
      modparam("siptrace", "hep_version", 3)
      modparam("siptrace", "trace_to_database", 0)
      modparam("siptrace", "trace_on", 1)
      modparam("siptrace", "trace_mode", 1)
      request_route { sl_send_reply("202", "Accepted"); }
      """;
  private static final String REQUEST =
      """
      MESSAGE sip:112@lab.test SIP/2.0
      Via: SIP/2.0/UDP 127.0.0.1:%d;branch=z9hG4bK1
      From: <sip:caller@lab.test>;tag=a
      To: <sip:112@lab.test>
      Call-ID: theirs
      CSeq: 1 MESSAGE
      Content-Length: 0

      """;

  @Test
  void kamailiosOwnCaptureMakesALadder(@TempDir Path folder) throws IOException {
    String program = Tools.find("kamailio");
    InetAddress loopback = InetAddress.getLoopbackAddress();
    int port = Ports.free();
    try (LoneConsole lone = new LoneConsole("", "");
        DatagramSocket phone = new DatagramSocket(0, loopback)) {
      Path file = Files.writeString(folder.resolve("k.cfg"), SETTINGS.formatted(port, lone.hep));
      byte[] request = Messages.wire(REQUEST.formatted(phone.getLocalPort()));
      phone.setSoTimeout(200);
      try (Program kamailio =
          Program.start(folder, program, "-DD", "-E", "-Y", folder, "-f", file)) {
        Await.until(
            "Kamailio answers",
            () -> {
              phone.send(new DatagramPacket(request, request.length, loopback, port));
              phone.receive(new DatagramPacket(new byte[2048], 2048));
              return true;
            });
        assertThat(Await.result(lone.console.ladder("theirs")))
            .as(kamailio.output())
            .contains("127.0.0.1:" + port, "- MESSAGE 112 -", "- 202 Accepted -");
      }
    }
  }
}
