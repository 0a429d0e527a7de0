package dev.mayday.lab;

import static dev.mayday.testing.Messages.request;
import static dev.mayday.testing.Messages.wire;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.location.PidfLo;
import dev.mayday.mime.Body;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Program;
import dev.mayday.testing.ScriptedPeer;
import dev.mayday.testing.TestData;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The three services as processes with 256 MiB of heap each, at and beyond every limit. After each
 * test an ordinary call must still reach its PSAP, and the logs must be short and name nobody.
 */
class LimitsIT {
  private static final List<String> ROLES = List.of("pcscf", "ecscf", "lrf");
  private static final List<Program> services = new ArrayList<>();
  private static final String PLACE =
      """
      <gp:geopriv xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"><gp:location-info>
      <Point xmlns="http://www.opengis.net/gml" srsName="urn:ogc:def:crs:EPSG::4326">
      <pos>35.50012 18.50034</pos></Point></gp:location-info></gp:geopriv>""";

  private static TestLab lab;
  private static InetSocketAddress access;

  private final ScriptedPeer phone = ScriptedPeer.start();
  private final List<Socket> connections = new ArrayList<>();

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    lab =
        TestLab.in(folder)
            .without("console")
            .setAll("warm-up: 0")
            .set("pcscf", "{access: {max-connections: 300}, ecscf-timeout: 20s}")
            .set("ecscf", "{lrf-timeout: 20s, psap-timeout: 20s}");
    lab.write();
    access = lab.socket("ACCESS_SIP");
    for (String role : ROLES) {
      Path settings = Files.move(folder.resolve(role + ".yaml"), folder.resolve(role + ".alone"));
      lab.without(role);
      services.add(
          Program.start(
              folder,
              Map.of("MAYDAY_JAVA_OPTS", "-Xmx256m"),
              List.of(TestData.project("mayday"), role, "--config", settings)));
    }
    services.forEach(service -> service.awaitOutput(" is ready"));
    lab.start();
  }

  @AfterAll
  static void stop() {
    services.forEach(Program::close);
    lab.close();
  }

  @AfterEach
  void otherCallsGoOnAndTheLogStaysShortAndAnonymous() throws IOException {
    try (phone) {
      Call call = lab.phone().call(Dialling.of("112").at(TestLab.OLD_TOWN).askingWhy());
      Answer answer = Await.result(call.answer());
      assertThat(answer.psap()).isEqualTo(lab.psap("old-town"));
      assertThat(Await.result(call.hangUp())).isTrue();
    } finally {
      for (Socket connection : connections) {
        connection.close();
      }
    }
    for (Program service : services) {
      assertThat(service.output()).doesNotContain("OutOfMemory", "ERROR", "caller@", "35.5");
      assertThat(service.output().lines()).hasSizeLessThan(30);
    }
  }

  private Editor<SipRequest> invite() {
    return request("INVITE", "urn:service:sos")
        .add(HeaderName.CONTACT, phone.contact())
        .add(HeaderName.MAYDAY_EXPLAIN, "yes");
  }

  private SipResponse call(Editor<SipRequest> invite, Protocol protocol) {
    return phone.expectFinal(phone.send(invite, access, protocol));
  }

  /** Places a call that must be answered, and returns the reasons for its route. */
  private String routeOf(Editor<SipRequest> invite, Protocol protocol) {
    SipResponse answer = call(invite, protocol);
    assertThat(answer.status()).isEqualTo(200);
    phone.send(ScriptedPeer.fromCaller("ACK", 1, answer), access, protocol);
    return String.join("\n", answer.lines(HeaderName.MAYDAY_EXPLANATION));
  }

  private static Body pidf(String prologue, String content) {
    String open = "<presence xmlns='urn:ietf:params:xml:ns:pidf' entity='pres:a@b'><tuple id='t'>";
    return Body.of(PidfLo.MEDIA_TYPE, prologue + open + content + "</tuple></presence>");
  }

  private static Body withFiller(int bytes) {
    return Body.mixed(List.of(Body.of("text/plain", "x".repeat(bytes)), pidf("", PLACE)));
  }

  @Test
  void theLargestMessagesAreRoutedAndOneOverAMebibyteGets513() {
    assertThat(routeOf(withFiller(64_000).setOn(invite()), Protocol.UDP)).contains("Old Town");
    assertThat(routeOf(withFiller(1_040_000).setOn(invite()), Protocol.TCP)).contains("Old Town");
    assertThat(call(withFiller(1 << 20).setOn(invite()), Protocol.TCP).status()).isEqualTo(513);
  }

  @Test
  void moreThan500HeadersGet400() {
    Editor<SipRequest> invite = invite();
    for (int i = 0; i < 500; i++) {
      invite.add(Header.of("X-" + i, "1"));
    }
    assertThat(call(invite, Protocol.TCP).startLine()).endsWith("400 More Than 500 Headers");
  }

  @Test
  void aBodyThatIsNestedTooDeeplyOrHasEntitiesCostsOnlyItsLocation() {
    Body nested = pidf("", PLACE);
    for (int depth = 1; depth <= 2000; depth++) {
      String part = "--%d\r\nContent-Type: %s\r\n\r\n%s\r\n--%1$d--";
      nested =
          Body.of(
              "multipart/mixed;boundary=" + depth,
              part.formatted(depth, nested.header("Content-Type"), nested.text()));
    }
    List<Body> bodies =
        List.of(
            nested,
            pidf("", "<a>".repeat(50_000) + PLACE + "</a>".repeat(50_000)),
            pidf("<!DOCTYPE p [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'>]>", "&b;" + PLACE));
    for (Body body : bodies) {
      assertThat(routeOf(body.setOn(invite()), Protocol.TCP)).contains("Nothing placed the caller");
    }
  }

  @Test
  void hundredsOfHalfSentMegabytesAndIdleConnectionsShutNobodyOut() throws IOException {
    byte[] halfSent =
        ("INVITE urn:service:sos SIP/2.0\r\nContent-Length: 1000000\r\n\r\n" + "x".repeat(900_000))
            .getBytes(UTF_8);
    for (int i = 0; i < 800; i++) {
      Socket connection = new Socket(access.getAddress(), access.getPort());
      connections.add(connection);
      try {
        connection.getOutputStream().write(i < 400 ? halfSent : wire("INV"));
      } catch (IOException refused) {
        // Being cut off is what is meant to happen to most of them.
      }
    }
    assertThat(routeOf(withFiller(2000).setOn(invite()), Protocol.TCP)).contains("Old Town");
    assertThat(lab.metric("pcscf", "mayday_sip_connections")).isLessThanOrEqualTo(302);
  }

  @Test
  void aFloodOfGarbageIsCountedAndNotLoggedOneByOne() {
    Random random = new Random(1);
    byte[] garbage = new byte[200];
    for (int i = 0; i < 5000; i++) {
      random.nextBytes(garbage);
      phone.sendBytes(garbage, access, Protocol.UDP);
    }
    Await.until("it is counted", () -> lab.metric("pcscf", "mayday_sip_malformed_total") > 100);
  }
}
