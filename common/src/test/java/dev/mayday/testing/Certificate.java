package dev.mayday.testing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A self-signed certificate and its key, as PEM files. The certificate is its own trust anchor. */
public record Certificate(Path file, Path key) {
  /** Valid for 127.0.0.1, ::1 and localhost. */
  public static Certificate forLoopback(Path folder) {
    String command =
        "req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out cert.pem"
            + " -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,IP:::1,DNS:localhost";
    List<String> line = new ArrayList<>(List.of(command.split(" ")));
    line.add(0, Tools.find("openssl"));
    try (Program openssl = Program.start(folder, Map.of(), line)) {
      if (openssl.awaitExit() != 0) {
        throw new AssertionError(openssl.output());
      }
    }
    return new Certificate(folder.resolve("cert.pem"), folder.resolve("key.pem"));
  }
}
