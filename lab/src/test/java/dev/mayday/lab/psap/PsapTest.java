package dev.mayday.lab.psap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Identity;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.mime.Body;
import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.service.SettingsFile;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Messages;
import dev.mayday.testing.ScriptedPeer;
import io.vertx.core.Future;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The simulator alone, against a scripted E-CSCF. */
class PsapTest {
  private final ScriptedPeer ecscf = ScriptedPeer.start();
  private Service psap;

  private void start(String yaml) {
    String addresses =
        "sip: {listen: '127.0.0.1:0'}\nhttp: {listen: '127.0.0.1:0', token: secret}\n";
    Role.Settings<PsapSettings> settings =
        SettingsFile.parse(addresses + yaml, Path.of("psap.yaml"), Map.of(), Psap.ROLE::read);
    psap = Psap.ROLE.start(settings);
  }

  @AfterEach
  void stop() {
    ecscf.close();
    psap.close();
  }

  private InetSocketAddress address() {
    return psap.listener(Service.CORE).bound(Protocol.UDP);
  }

  private Editor<SipRequest> invite(String name) {
    return Messages.request(Method.INVITE, "urn:service:sos")
        .add(HeaderName.ROUTE, "<sip:" + name + "@" + HostPort.of(address()) + ";lr>")
        .add(HeaderName.CONTACT, ecscf.contact());
  }

  private SipResponse ask(Editor<SipRequest> request) {
    return ecscf.expectFinal(ecscf.send(request, address()));
  }

  private String url(String path) {
    return "http://127.0.0.1:" + psap.httpPort() + path;
  }

  private HttpResponse<String> http(String method, String path, String body) {
    return Http.send(method, url(path), body, "Authorization", "Bearer secret");
  }

  private JsonObject recordOf(SipMessage message) {
    return new JsonObject(http("GET", "/calls/" + message.callId(), "").body());
  }

  @Test
  void anyUserPartIsAPsapThatRingsAndAnswersUnderItsName() {
    start("");
    SipResponse answer = ask(invite("s%C3%BCd"));
    assertThat(ecscf.expect(180).toTag()).isEqualTo(answer.toTag());
    assertThat(answer.address(HeaderName.CONTACT).uri().user()).isEqualTo("süd");
    assertThat(Body.of(answer).text()).as("an offer").contains("RTP/AVP 0 8");
  }

  @Test
  void behaviourIsSetInTheSettingsAndOverHttp() {
    start("psaps: {north: busy}\nbehaviour: decline");
    assertThat(Http.get(url("/psaps")).body())
        .isEqualTo("[{\"name\":\"north\",\"behaviour\":\"busy\",\"calls\":0}]");
    assertThat(ask(invite("north")).status()).isEqualTo(486);
    assertThat(ask(invite("south")).status()).isEqualTo(603);
    assertThat(http("PUT", "/psaps/north", "{\"behaviour\":\"answer\"}").statusCode())
        .isEqualTo(200);
    assertThat(ask(invite("north")).status()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "busy", "[]", "{\"behaviour\":7}", "{\"behaviour\":\"asleep\"}"})
  void aBadBehaviourIsRefusedWithTheGoodOnes(String body) {
    start("");
    HttpResponse<String> response = http("PUT", "/psaps/north", body);
    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body()).contains("silent");
  }

  @ParameterizedTest
  @CsvSource({
    "PUT, /psaps/a",
    "GET, /calls",
    "GET, /calls/a",
    "DELETE, /calls/a",
    "POST, /calls/a/callback"
  })
  void callsAndSwitchesNeedTheToken(String method, String path) {
    start("");
    assertThat(Http.send(method, url(path), "").statusCode()).isEqualTo(401);
  }

  @Test
  void aSilentPsapSendsNothingAndCountsARetransmittedCallOnce() {
    start("psaps: {north: silent}");
    SipRequest ignored = ecscf.send(invite("north"), address());
    ecscf.sendBytes(ignored.toBytes(), address(), Protocol.UDP);
    ask(invite("south"));
    assertThat(ecscf.history()).noneMatch(message -> message.callId().equals(ignored.callId()));
    assertThat(Http.get(url("/psaps")).body()).contains("\"silent\",\"calls\":1");
  }

  @Test
  void aSlowPsapSendsNothingBeforeItRings() {
    start("behaviour: slow\nslow: 300ms");
    assertThat(ask(invite("north")).status()).isEqualTo(200);
    assertThat(((SipResponse) ecscf.history().get(0)).status()).isEqualTo(180);
  }

  @Test
  void aRingingCallCanBeCancelled() {
    start("ring: 1h");
    SipRequest invite = ecscf.send(invite("north"), address());
    ecscf.expect(180);
    ecscf.sendBytes(ScriptedPeer.cancelOf(invite).toBytes(), address(), Protocol.UDP);
    assertThat(ecscf.expectFinal(invite).status()).isEqualTo(487);
    assertThat(recordOf(invite).getString("state")).isEqualTo("cancelled");
  }

  @Test
  void aCallThatLastsTooLongIsEnded() {
    start("longest-call: 50ms");
    SipResponse answer = ask(invite("north"));
    assertThat(ecscf.expect(Method.BYE).callId()).isEqualTo(answer.callId());
  }

  @Test
  void beyondItsMostCallsItIsBusy() {
    start("max-calls: 1");
    SipResponse first = ask(invite("north"));
    assertThat(ask(invite("south")).status()).isEqualTo(486);
    ask(ScriptedPeer.fromCaller(Method.BYE, 2, first));
    assertThat(ask(invite("south")).status()).isEqualTo(200);
  }

  @Test
  void aLocationServerThatNeverAnswersDoesNotDelayTheAnswer() throws IOException {
    try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      start("location-servers: [127.0.0.1]\nlocation-refresh: 1h");
      String uri = "<http://127.0.0.1:" + mute.getLocalPort() + "/here>";
      SipResponse answer = ask(invite("north").add(HeaderName.GEOLOCATION, uri));
      assertThat(answer.status()).isEqualTo(200);
      Await.until(
          "the PSAP has given up",
          () -> recordOf(answer).getString("locationProblem").startsWith("The location URI "));
    }
  }

  @Test
  void rtpComesBackUnderAnotherSsrcButAnEchoOrRtcpDoesNot() throws IOException {
    start("");
    Matcher port = Pattern.compile("m=audio (\\d+)").matcher(Body.of(ask(invite("north"))).text());
    assertThat(port.find()).isTrue();
    try (DatagramSocket phone = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      phone.setSoTimeout((int) Await.PATIENCE.toMillis());
      phone.connect(InetAddress.getLoopbackAddress(), Integer.parseInt(port.group(1)));
      byte[] first = {(byte) 0x80, 8, 0, 1, 0, 0, 0, 9, 1, 2, 3, 4, 42};
      byte[] echo = exchange(phone, first);
      assertThat(echo)
          .hasSameSizeAs(first)
          .isNotEqualTo(first)
          .startsWith(Arrays.copyOf(first, 8))
          .endsWith(42);

      byte[] rtcp = {(byte) 0x80, (byte) 200, 0, 1, 0, 0, 0, 9, 1, 2, 3, 4, 43};
      byte[] second = {(byte) 0x80, 8, 0, 2, 0, 0, 0, 9, 1, 2, 3, 4, 44};
      assertThat(exchange(phone, echo, rtcp, new byte[3], second)).endsWith(44);
    }
  }

  private static byte[] exchange(DatagramSocket socket, byte[]... packets) throws IOException {
    for (byte[] packet : packets) {
      socket.send(new DatagramPacket(packet, packet.length));
    }
    DatagramPacket reply = new DatagramPacket(new byte[100], 100);
    socket.receive(reply);
    return Arrays.copyOf(reply.getData(), reply.getLength());
  }

  @Test
  void aCallBackIsMarkedAndGoesToTheCallerAndNotToTheKey() {
    start("callback-route: " + ecscf.uri(""));
    SipResponse call =
        ask(invite("north").add(HeaderName.P_ASSERTED_IDENTITY, "<tel:+15551000000>"));
    Future<String> result =
        psap.vertx()
            .executeBlocking(
                () -> http("POST", "/calls/" + call.callId() + "/callback", "").body());
    SipRequest back = ecscf.expect(Method.INVITE);
    assertThat(back.uri()).hasToString("sip:caller@lab.test");
    assertThat(back.header(HeaderName.PRIORITY)).isEqualTo("psap-callback");
    ecscf.reply(back, 200);
    assertThat(new JsonObject(Await.result(result)).getInteger("status")).isEqualTo(200);

    assertThat(http("DELETE", "/calls/" + back.callId(), "").statusCode()).isEqualTo(204);
    assertThat(ecscf.expect(Method.BYE).callId()).isEqualTo(back.callId());
  }

  @Test
  void anAnonymousCallerCannotBeCalledBack() {
    start("callback-route: " + ecscf.uri(""));
    SipResponse call = ask(invite("north").set(HeaderName.FROM, Identity.ANONYMOUS + ";tag=1"));
    assertThat(http("POST", "/calls/" + call.callId() + "/callback", "").statusCode())
        .isEqualTo(409);
    assertThat(http("POST", "/calls/none/callback", "").statusCode()).isEqualTo(404);
  }

  @Test
  void onlyTheLatestThousandCallsAreKept() {
    start("behaviour: decline");
    Phone phone = Await.result(Phone.start(psap.vertx(), PhoneSettings.of(HostPort.of(address()))));
    String last = "";
    for (int i = 0; i < 1010; i++) {
      last = Await.result(phone.message(Dialling.of("112"), "")).response().callId();
    }
    JsonArray calls = new JsonArray(http("GET", "/calls?limit=2000", "").body());
    assertThat(calls.size()).isEqualTo(1000);
    assertThat(calls.getJsonObject(0).getString("callId")).isEqualTo(last);
  }
}
