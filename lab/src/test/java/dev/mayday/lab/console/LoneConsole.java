package dev.mayday.lab.console;

import dev.mayday.service.HepPacket;
import dev.mayday.service.SettingsFile;
import dev.mayday.testing.Await;
import dev.mayday.testing.Ports;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Map;

/** A console on free ports, around which no service runs. */
final class LoneConsole implements AutoCloseable {
  final Vertx vertx = Vertx.vertx();
  final int http = Ports.free();
  final int hep = Ports.free();
  final int simulator = Ports.free();
  final ConsoleSettings settings;
  final Console console;

  /** With an empty token it has none. */
  LoneConsole(String token, String moreSettings) {
    String yaml =
        """
        http: {listen: "127.0.0.1:%d", token: "%s"}
        hep: 127.0.0.1:%d
        psap-simulator: {url: "http://127.0.0.1:%d", token: theirs}
        pcscf: 127.0.0.1:%5$d
        metrics: {pcscf: "http://127.0.0.1:%5$d", ecscf: [], lrf: []}
        """
            .formatted(http, token, hep, simulator, Ports.free());
    settings =
        SettingsFile.parse(
            yaml + moreSettings, Path.of("console.yaml"), Map.of(), ConsoleSettings::read);
    console = Await.result(Console.start(vertx, settings));
  }

  void capture(Script script) throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      for (HepPacket packet : script.packets) {
        byte[] bytes = packet.encode();
        socket.send(new DatagramPacket(bytes, bytes.length, InetAddress.getLoopbackAddress(), hep));
      }
    }
  }

  @Override
  public void close() {
    Await.result(console.close());
    Await.result(vertx.close());
  }
}
