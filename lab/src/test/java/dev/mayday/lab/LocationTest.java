package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.OwnLocation;
import dev.mayday.lab.phone.Unregistered;
import dev.mayday.location.CellId;
import dev.mayday.location.Held;
import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Messages;
import dev.mayday.testing.ScriptedPeer;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.json.JsonObject;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The caller's location comes from every source, and reaches the PSAP in every way. */
class LocationTest {
  private static final Dialling SOS = Dialling.of("112");
  private static final Dialling IN_CELL = SOS.in(CellId.parse("0010100010000101"));
  private static final Position CELL = new Position(35.5027, 18.5);
  private static final Location HARBOUR = Location.of(new Shape.Point(TestLab.HARBOUR), "GPS");

  @TempDir private Path folder;
  private TestLab lab;

  @BeforeEach
  void prepare() {
    lab = TestLab.in(folder).patient().without("console").set("psap", "location-refresh: 100ms");
  }

  @AfterEach
  void stop() {
    lab.close();
  }

  private Call answered(Dialling dialling, String psap) {
    Call call = lab.phone().call(dialling);
    assertThat(Await.result(call.answer()).psap()).isEqualTo(lab.psap(psap));
    return call;
  }

  private void tellTheNetwork(Position place) {
    String url = lab.http("lrf") + "/positions/" + Unregistered.USUAL.imei();
    JsonObject json = JsonObject.of("lat", place.latitude(), "lon", place.longitude());
    assertThat(Http.send("PUT", url, json.encode()).statusCode()).isBetween(200, 204);
  }

  @ParameterizedTest
  @CsvSource({"reference, reference", "value, value", "external-body, reference"})
  void thePsapLearnsWhatOnlyTheLrfKnew(String convey, String by) {
    lab.set("lrf", "{reference-keys: null, convey: " + convey + "}").start();
    assertThat(lab.awaitLocation(answered(IN_CELL, "old-town").callId(), CELL)).isEqualTo(by);
  }

  @Test
  void withNothingConveyedThePsapAsksByTheKey() {
    lab.set("lrf", "convey: none").start();
    String callId = answered(IN_CELL, "old-town").callId();
    assertThat(lab.awaitLocation(callId, CELL)).isEqualTo("key");
    assertThat(lab.atPsap(callId).getJsonArray("asserted")).containsExactly("tel:+15551000000");
  }

  @Test
  void aPstnPsapAsksByTheKeyWithTheToken() {
    lab.set("lrf", "http: {token: open-sesame}").set("psap", "le: {token: open-sesame}").start();
    Call call = answered(SOS.at(TestLab.GULL_ISLAND), "+15550190");
    assertThat(lab.awaitLocation(call.callId(), TestLab.GULL_ISLAND)).isEqualTo("key");
    assertThat(lab.atPsap(call.callId()).getJsonArray("locations")).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"reference, reference", "value, key"})
  void aPsapThatAsksAgainSeesTheCallerMove(String convey, String by) {
    lab.set("lrf", "convey: " + convey).start();
    Call call = answered(IN_CELL, "old-town");
    lab.awaitLocation(call.callId(), CELL);
    tellTheNetwork(TestLab.HARBOUR);
    assertThat(lab.awaitLocation(call.callId(), TestLab.HARBOUR)).isEqualTo(by);
  }

  @Test
  void aLocationInAnUpdateReachesThePsapAndOutranksWhatTheLrfStillSays() {
    lab.start();
    Call call = answered(IN_CELL, "old-town");
    lab.awaitLocation(call.callId(), CELL);
    assertThat(Await.result(call.moveTo(HARBOUR)).status()).isEqualTo(200);
    lab.awaitLocation(call.callId(), TestLab.HARBOUR);
    double asked = lab.metric("lrf", "mayday_location_queries_total");
    Await.until(
        "the PSAP has asked again",
        () -> lab.metric("lrf", "mayday_location_queries_total") > asked + 1);
    assertThat(lab.awaitLocation(call.callId(), TestLab.HARBOUR)).isEqualTo("value");
  }

  @Test
  void aLocationInAReinviteReachesThePsap() {
    lab.start();
    try (ScriptedPeer phone = ScriptedPeer.start()) {
      InetSocketAddress pcscf = lab.socket("ACCESS_SIP");
      Editor<SipRequest> invite = Messages.request(Method.INVITE, "urn:service:sos");
      SipResponse answer =
          phone.expectFinal(phone.send(invite.add(HeaderName.CONTACT, phone.contact()), pcscf));
      phone.send(ScriptedPeer.fromCaller(Method.ACK, 1, answer), pcscf);
      Editor<SipRequest> again =
          ScriptedPeer.fromCaller(Method.INVITE, 2, answer)
              .add(HeaderName.CONTACT, phone.contact())
              .body(PidfLo.MEDIA_TYPE, PidfLo.write(HARBOUR, PidfLo.ANONYMOUS, Instant.EPOCH));
      assertThat(phone.expectFinal(phone.send(again, pcscf)).status()).isEqualTo(200);
      assertThat(lab.awaitLocation(answer.callId(), TestLab.HARBOUR)).isEqualTo("value");
    }
  }

  @Test
  void aPositionKnownForTheUserComesBeforeTheCell() {
    lab.start();
    tellTheNetwork(TestLab.AIRPORT);
    answered(IN_CELL, "airport");
    assertThat(lab.metric("lrf", "mayday_redirects_total", "known")).isEqualTo(1);
  }

  @Test
  void theCallersLocationUriIsFollowedOnlyToAListedHost() {
    lab.set("lrf", "location-servers: ['" + lab.address("LISTED") + "']").start();
    List<String> listed = serve("LISTED", PidfLo.write(HARBOUR, PidfLo.ANONYMOUS, Instant.EPOCH));
    List<String> other = serve("OTHER", PidfLo.write(HARBOUR, PidfLo.ANONYMOUS, Instant.EPOCH));
    answered(IN_CELL.at(referenceTo("LISTED")), "harbour");
    answered(IN_CELL.at(referenceTo("OTHER")), "old-town");
    Call unplaced = answered(SOS.at(referenceTo("OTHER")), "default");
    Await.until(
        "the PSAP has passed the URI over",
        () -> lab.atPsap(unplaced.callId()).getString("locationProblem") != null);
    assertThat(listed).hasSize(1);
    assertThat(other).isEmpty();
  }

  @Test
  void theLisPlacesACallerWhomNothingElseDoesAndIsAskedWithBareEscapedIdentities() {
    lab.set("lrf", "lis: http://" + lab.address("LIS") + "/held").start();
    List<String> asked = serve("LIS", Held.response(HARBOUR, PidfLo.ANONYMOUS, Instant.EPOCH));
    answered(SOS, "harbour");
    try (ScriptedPeer phone = ScriptedPeer.start()) {
      Editor<SipRequest> message =
          Messages.request(Method.MESSAGE, "urn:service:sos")
              .add(HeaderName.P_PREFERRED_IDENTITY, "\"A <b>\" <sip:tom&jerry@lab.test>");
      assertThat(phone.expectFinal(phone.send(message, lab.socket("ACCESS_SIP"))).status())
          .isEqualTo(200);
    }
    assertThat(asked.get(1)).contains(">sip:tom&amp;jerry@lab.test<");
  }

  @Test
  void anErrorInsideHttp200IsNoLocation() {
    lab.set("lrf", "lis: http://" + lab.address("LIS") + "/held").start();
    List<String> asked = serve("LIS", Held.error("locationUnknown", "35.5 18.5"));
    answered(SOS, "default");
    assertThat(asked).hasSize(1);
  }

  private OwnLocation referenceTo(String server) {
    return OwnLocation.byReference(URI.create("http://" + lab.address(server) + "/here"));
  }

  /** Answers every HTTP request with a document, and gives the bodies of the requests. */
  private List<String> serve(String name, byte[] document) {
    List<String> asked = new CopyOnWriteArrayList<>();
    HttpServer server =
        lab.vertx()
            .createHttpServer()
            .requestHandler(
                request ->
                    request
                        .body()
                        .onSuccess(
                            body -> {
                              asked.add(body.toString());
                              request.response().end(Buffer.buffer(document));
                            }));
    Await.result(server.listen(lab.address(name).port(), "127.0.0.1"));
    return asked;
  }
}
