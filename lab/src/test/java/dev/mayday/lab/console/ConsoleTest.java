package dev.mayday.lab.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.service.HepPacket;
import dev.mayday.service.StartException;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConsoleTest {
  private static final List<String> GUARDED =
      List.of(
          "GET /api/status",
          "GET /api/callers",
          "POST /api/calls",
          "DELETE /api/call?id=a",
          "GET /api/map",
          "GET /api/calls",
          "GET /api/call?id=a",
          "GET /api/pcap?id=a",
          "GET /api/ladder?id=a",
          "GET /api/psaps",
          "PUT /api/psaps/north");
  private static final String HERE = "Host: localhost";

  private LoneConsole lone;

  @AfterEach
  void close() {
    lone.close();
  }

  /** By hand, since an HTTP client will not send just any Host. */
  private String ask(String line, String... headers) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), lone.http)) {
      String head = line + " HTTP/1.1\r\n" + String.join("\r\n", headers);
      socket
          .getOutputStream()
          .write((head + "\r\nConnection: close\r\nContent-Length: 2\r\n\r\n{}").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @Test
  void anotherSitesPageCanNeitherActNorRead() throws IOException {
    lone = new LoneConsole("", "");
    for (String route : GUARDED) {
      assertThat(ask(route, HERE))
          .as(route)
          .doesNotStartWith("HTTP/1.1 403")
          .doesNotContainIgnoringCase("Access-Control");
      assertThat(ask(route, HERE, "Origin: http://other.test"))
          .as(route)
          .startsWith("HTTP/1.1 403");
      assertThat(ask(route, HERE, "Sec-Fetch-Site: same-site"))
          .as(route)
          .startsWith("HTTP/1.1 403");
      assertThat(ask(route, "Host: rebound.test", "Origin: http://rebound.test"))
          .as(route)
          .startsWith("HTTP/1.1 403");
    }
  }

  @Test
  void withATokenEveryRouteThatHoldsDataNeedsIt() throws IOException {
    lone = new LoneConsole("secret", "");
    for (String route : GUARDED) {
      assertThat(ask(route, HERE)).as(route).startsWith("HTTP/1.1 401");
      assertThat(ask(route, HERE, "Authorization: Bearer wrong"))
          .as(route)
          .startsWith("HTTP/1.1 401");
      assertThat(ask(route, "Host: lab.test", "Authorization: Bearer secret"))
          .as(route)
          .doesNotStartWith("HTTP/1.1 401")
          .doesNotStartWith("HTTP/1.1 403");
    }
    assertThat(ask("GET /health/ready", HERE)).startsWith("HTTP/1.1 200");
  }

  @Test
  void thePageCannotBeFramedAndOnlyItsOwnFilesAreServed() throws IOException {
    lone = new LoneConsole("", "");
    assertThat(ask("GET /", HERE))
        .contains(
            "default-src 'none'; script-src 'self';",
            "frame-ancestors 'none'",
            "X-Frame-Options: DENY")
        .doesNotContain("unsafe-");
    for (String path :
        List.of("/Console.class", "/../console/Console.class", "/vendor/x.js", "/none.js")) {
      assertThat(ask("GET " + path, HERE)).as(path).startsWith("HTTP/1.1 404");
    }
  }

  @Test
  void hepArrivesByUdpOrInAnyPiecesOfAStream() throws IOException {
    lone = new LoneConsole("", "");
    Script large = new Script("udp/../?");
    large.body = "x".repeat(9000);
    lone.capture(large.wholeCall());
    try (Socket stream = new Socket(InetAddress.getLoopbackAddress(), lone.hep)) {
      stream.setTcpNoDelay(true);
      for (HepPacket packet : new Script("tcp").wholeCall().packets) {
        for (byte next : packet.encode()) {
          stream.getOutputStream().write(next);
        }
      }
      stream.getOutputStream().write("GET / HTTP/1.0\r\n".getBytes(UTF_8));
      assertThat(stream.getInputStream().read())
          .as("what is not HEP ends the connection")
          .isEqualTo(-1);
    }
    String ladder = Await.result(lone.console.ladder("tcp"));
    assertThat(ladder.lines()).hasSize(14);
    Await.until(
        "the datagrams are in",
        () -> ask("GET /api/ladder?id=udp%2F..%2F%3F", HERE).endsWith(ladder));
    assertThat(ask("GET /api/calls?q=SOUTH+tcp", HERE)).contains("\"total\":1");
    assertThat(ask("GET /api/status", HERE)).contains("\"unreadable\":1");
  }

  @Test
  void switchesReachTheSimulatorWithItsTokenAndItsAbsenceIsExplained() throws IOException {
    lone = new LoneConsole("", "");
    assertThat(ask("GET /api/psaps", HERE)).startsWith("HTTP/1.1 502").contains("mayday psap");
    List<String> seen = new CopyOnWriteArrayList<>();
    Await.result(
        lone.vertx
            .createHttpServer()
            .requestHandler(
                request ->
                    request.bodyHandler(
                        body -> {
                          seen.add(
                              request.uri()
                                  + " "
                                  + request.getHeader("Authorization")
                                  + " "
                                  + body);
                          request.response().setStatusCode(seen.size() == 1 ? 200 : 401).end("{}");
                        }))
            .listen(lone.simulator, "127.0.0.1"));
    assertThat(ask("PUT /api/psaps/%2B1%3Fa", HERE)).startsWith("HTTP/1.1 200");
    assertThat(seen).containsExactly("/psaps/%2B1%3Fa Bearer theirs {}");
    assertThat(ask("PUT /api/psaps/a", HERE))
        .startsWith("HTTP/1.1 502")
        .contains("psap-simulator.token");
  }

  @Test
  void theMapFollowsTheLrfsFilesAndNamesABrokenOne(@TempDir Path folder) throws IOException {
    Path lrf = Files.writeString(folder.resolve("lrf.yaml"), "sip: {t1: 1s}\ncells: cells.csv\n");
    Files.writeString(
        folder.resolve("cells.csv"),
        "radio,mcc,net,area,cell,lon,lat,range\nLTE,1,1,1,257,16.3,48.2,500\n");
    lone = new LoneConsole("", "map: '" + lrf + "'");
    assertThat(ask("GET /api/map", HERE)).contains("\"latitude\":48.2,\"longitude\":16.3");
    Files.delete(folder.resolve("cells.csv"));
    assertThat(ask("GET /api/map", HERE)).startsWith("HTTP/1.1 500").contains("cells.csv");
  }

  @Test
  void aBadOrderIsRefusedWithItsCause() {
    lone = new LoneConsole("", "");
    Map.of(
            "[1]", "JSON object",
            "{}", "needs a target",
            "{'target': 112}", "target must be a string",
            "{'target': '112', 'privat': true}", "only keys",
            "{'target': '112', 'private': 'no'}", "true or false",
            "{'target': '112', 'cell': 'x1'}", "x1",
            "{'target': '112', 'caller': 'Eve'}", "one of [Unregistered]")
        .forEach(
            (order, cause) -> {
              var answer =
                  Http.send("POST", lone.console.url() + "/api/calls", order.replace('\'', '"'));
              assertThat(answer.statusCode()).as(order).isEqualTo(400);
              assertThat(answer.body()).contains(cause);
            });
  }

  @Test
  void aPortInUseIsNamedAndClosingFreesIt() {
    lone = new LoneConsole("", "");
    assertThatThrownBy(() -> Await.result(Console.start(lone.vertx, lone.settings)))
        .isInstanceOf(StartException.class)
        .hasMessageContaining("127.0.0.1:");
    Await.result(lone.console.close());
    Await.result(Await.result(Console.start(lone.vertx, lone.settings)).close());
  }
}
