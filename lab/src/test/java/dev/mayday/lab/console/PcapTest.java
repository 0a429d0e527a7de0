package dev.mayday.lab.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.console.Script.Node;
import dev.mayday.testing.Program;
import dev.mayday.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PcapTest {
  @TempDir Path folder;

  /**
   * Each frame as "protocols method status", and then what tshark finds wrong, our own headers
   * aside.
   */
  static List<String> dissect(Path folder, byte[] pcap, String... options) throws IOException {
    Path file = Files.write(folder.resolve("call.pcap"), pcap);
    List<String> command =
        new ArrayList<>(List.of(Tools.find("tshark"), "-nr", file.toString(), "-Tfields"));
    command.addAll(List.of(options));
    List.of("ip", "udp", "tcp").forEach(p -> command.add("-o" + p + ".check_checksum:TRUE"));
    List.of(
            "frame.protocols",
            "sip.Method",
            "sip.Status-Code",
            "_ws.malformed",
            "_ws.expert.message")
        .forEach(field -> command.add("-e" + field));
    try (Program tshark = Program.start(folder, Map.of(), command)) {
      assertThat(tshark.awaitExit()).as(tshark.output()).isZero();
      return tshark
          .output()
          .lines()
          .filter(line -> line.startsWith("raw:"))
          .map(line -> line.replaceAll("Unrecognised SIP header \\(mayday-\\w+\\),?", ""))
          .map(line -> line.replace(":data-text-lines", "").replaceAll("\\s+", " ").strip())
          .toList();
    }
  }

  @Test
  void tsharkReadsEveryKindOfHopWithNoComplaint() throws IOException {
    Node v4 = new Node("a", "127.0.0.1", 5070);
    Node v6 = new Node("a", "::1", 5070);
    Script script = new Script("one");
    List<String> expected = new ArrayList<>();
    for (Node sender : List.of(v4, v6)) {
      for (boolean tcp : List.of(false, true)) {
        for (int size : List.of(0, 3, 60_000)) {
          script.tcp = tcp;
          script.body = "x".repeat(size);
          script.respond(
              script.request(
                  sender, new Node("b", sender.host(), 5090), null, "INVITE " + Script.SOS),
              "200 OK");
          String protocols = (sender.equals(v4) ? "raw:ip:" : "raw:ipv6:") + (tcp ? "tcp" : "udp");
          expected.addAll(List.of(protocols + ":sip INVITE", protocols + ":sip 200"));
        }
      }
    }
    assertThat(dissect(folder, Pcap.of(script.trace().transmissions()))).isEqualTo(expected);
  }

  @Test
  void aMessageTooLargeForHepLeavesAGapAndTheNextIsRead() throws IOException {
    Script script = new Script("one");
    script.tcp = true;
    script.respond(script.request(Script.PHONE, Script.ACCESS, null, "MESSAGE tel:112"), "200 OK");
    Script.Node connection = Script.PHONE.at(50_000);
    for (int size : List.of(200_000, 10)) {
      Script next = new Script("one");
      next.body = "x".repeat(size);
      next.request(Script.PHONE.at(size % 999), Script.ACCESS, null, "MESSAGE tel:112");
      script.send(connection, Script.ACCESS, true, next.packets.get(0).payload());
    }
    CallTrace trace = script.trace();
    assertThat(trace.transmissions().get(2).missingBytes()).isGreaterThan(130_000);
    List<String> frames = dissect(folder, Pcap.of(trace.transmissions()));
    assertThat(frames).hasSize(4).noneMatch(frame -> frame.contains("Malformed"));
    assertThat(frames.get(3)).startsWith("raw:ip:tcp:sip MESSAGE");
  }
}
