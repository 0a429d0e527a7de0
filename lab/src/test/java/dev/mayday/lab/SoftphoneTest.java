package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HostPort;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Ports;
import dev.mayday.testing.Program;
import dev.mayday.testing.TestData;
import dev.mayday.testing.Tools;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Other people's phones call through the lab. */
class SoftphoneTest {
  private static final int RATE = 8000;
  private static final int TONE = 440;

  @TempDir private Path folder;

  private TestLab lab() {
    return TestLab.in(folder.resolve("lab")).patient().without("console").start();
  }

  private static List<JsonObject> callsAt(TestLab lab) {
    return new JsonArray(Http.get(lab.http("psap") + "/calls").body())
        .stream().map(JsonObject.class::cast).toList();
  }

  @Test
  void baresipDials112HearsItselfAndHangsUp() throws IOException {
    String program = Tools.find("baresip");
    try (TestLab lab = lab()) {
      configureBaresip(lab.access());
      // It hangs up when its file has been played.
      try (Program baresip = Program.start(folder, program, "-f", folder, "-e", "/dial 112")) {
        baresip.awaitOutput("Call established");
        Await.until(
            "baresip has hung up", () -> callsAt(lab).get(0).getString("state").equals("ended"));
        baresip.awaitOutput("terminated");
      }
      assertThat(callsAt(lab).get(0).getString("psap")).isEqualTo("default");
    }
    ShortBuffer heard = heard();
    assertThat(IntStream.range(0, heard.limit() / 160).filter(frame -> isTone(heard, frame * 160)))
        .as("frames of 20 ms in which the tone came back")
        .hasSizeGreaterThan(20);
  }

  private void configureBaresip(HostPort pcscf) throws IOException {
    ByteBuffer samples = ByteBuffer.allocate(2 * 2 * RATE).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; samples.hasRemaining(); i++) {
      samples.putShort((short) (10_000 * Math.sin(2 * Math.PI * TONE * i / RATE)));
    }
    AudioFormat format = new AudioFormat(RATE, 16, 1, true, false);
    AudioSystem.write(
        new AudioInputStream(new ByteArrayInputStream(samples.array()), format, 2 * RATE),
        AudioFileFormat.Type.WAVE,
        folder.resolve("tone.wav").toFile());
    Files.writeString(
        folder.resolve("config"),
        """
        sip_listen 127.0.0.1:%d
        net_interface 127.0.0.1
        dns_server 127.0.0.1:%d
        module_path /usr/lib/baresip/modules
        module g711.so
        module aufile.so
        module aubridge.so
        module sndfile.so
        module_tmp account.so
        module_app menu.so
        audio_source aufile,tone.wav
        audio_player aubridge,nowhere
        audio_alert aubridge,nowhere
        snd_path .
        """
            .formatted(Ports.free(), Ports.free()));
    Files.writeString(
        folder.resolve("accounts"),
        "<sip:caller@127.0.0.1>;regint=0;outbound=\"sip:" + pcscf + "\"\n");
  }

  /** The samples that baresip decoded, after their WAV header. */
  private ShortBuffer heard() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      Path dump =
          files.filter(file -> file.toString().endsWith("-dec.wav")).findAny().orElseThrow();
      ByteBuffer wave = ByteBuffer.wrap(Files.readAllBytes(dump)).position(44);
      return wave.slice().order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
    }
  }

  /** Whether a frame holds the tone at nearly the strength with which it was sent. */
  private static boolean isTone(ShortBuffer samples, int start) {
    double sine = 0;
    double cosine = 0;
    for (int i = 0; i < 160; i++) {
      sine += samples.get(start + i) * Math.sin(2 * Math.PI * TONE * i / RATE);
      cosine += samples.get(start + i) * Math.cos(2 * Math.PI * TONE * i / RATE);
    }
    return Math.hypot(sine, cosine) / 80 > 9000;
  }

  @ParameterizedTest
  @ValueSource(strings = {"u1", "t1"})
  void sippCallsThroughTheChain(String transport) {
    List<Object> command =
        new ArrayList<>(List.of(Tools.find("sipp"), "-nostdin", "-t", transport));
    command.addAll(List.of("-sf", TestData.project("bench/caller.xml"), "-m", 10, "-r", 50));
    command.addAll(List.of("-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1"));
    command.addAll(List.of("-p", Ports.free(), "-mp", Ports.free(), "-cp", Ports.free()));
    try (TestLab lab = lab()) {
      command.add(lab.access());
      try (Program sipp = Program.start(folder, Map.of(), command)) {
        assertThat(sipp.awaitExit()).as(sipp::output).isZero();
      }
      assertThat(callsAt(lab))
          .hasSize(10)
          .allMatch(call -> call.getString("state").equals("ended"))
          .allMatch(
              call -> call.getJsonObject("location").getString("text").contains("25 m of 48.2"));
    }
  }
}
