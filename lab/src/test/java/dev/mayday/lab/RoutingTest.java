package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.location.CellId;
import dev.mayday.location.CivicAddress;
import dev.mayday.location.Location;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.routing.Reason;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.TestData;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A call crosses the three services to the right PSAP. */
class RoutingTest {
  private static final Dialling SOS = Dialling.of("112");
  private static TestLab lab;
  private static Phone phone;

  @BeforeAll
  static void start(@TempDir Path folder) {
    lab = TestLab.in(folder).patient().without("console").start();
    phone = lab.phone();
  }

  @AfterAll
  static void stop() {
    lab.close();
  }

  private static Answer converse(Phone caller, Dialling dialling) {
    Call call = caller.call(dialling);
    Answer answer = Await.result(call.answer());
    assertThat(answer.status()).isEqualTo(200);
    assertThat(Await.result(call.hangUp())).as("the BYE is answered").isTrue();
    return answer;
  }

  private static String psapFor(Dialling dialling) {
    return converse(phone, dialling).psap();
  }

  @ParameterizedTest
  @CsvSource({
    "112, 35.5, 18.5, old-town",
    "911, 35.538, 18.497, northgate",
    "tel:112, 35.514, 18.535, eastfield",
    "112, 35.527, 18.557, airport",
    "sos, 35.488, 18.533, harbour",
    "112, 35.464, 18.493, southbank",
    "112, 35.476, 18.451, saltmarsh",
    "112, 35.513, 18.443, westcliff",
    "112, 35.446, 18.595, +15550190",
    "133, 35.538, 18.497, police-north",
    "sos.police, 35.464, 18.493, police-south",
    "122, 35.5, 18.5, fire",
    "122, 35.446, 18.595, +15550190",
    "144, 35.446, 18.595, ambulance",
    "140, 35.513, 18.443, cliff-rescue",
    "urn:service:sos.country-specific.xm.140, 35.5, 18.5, old-town",
    "sos.marine, 35.488, 18.533, harbour",
    "test.sos.fire, 35.5, 18.5, fire",
    "112, 35.7, 18.5, default"
  })
  void theServiceAndThePositionChooseThePsap(String target, double lat, double lon, String psap) {
    assertThat(psapFor(Dialling.of(target).at(new Position(lat, lon)))).isEqualTo(lab.psap(psap));
  }

  @ParameterizedTest
  @CsvSource({
    "0010100010000101, old-town",
    "00101000004000000402, harbour",
    "0010100FF0000101, default"
  })
  void aCellPlacesACallerWhoHasNoPosition(String cell, String psap) {
    assertThat(psapFor(SOS.in(CellId.parse(cell)))).isEqualTo(lab.psap(psap));
  }

  @ParameterizedTest
  @CsvSource({
    "IEEE-802.11;i-wlan-node-id=020000000002, airport",
    "ADSL;dsl-location=\"line-northgate-17\", northgate"
  })
  void anAccessPointOrALinePlacesACaller(String access, String psap) {
    assertThat(psapFor(SOS.over(access))).isEqualTo(lab.psap(psap));
  }

  @ParameterizedTest
  @CsvSource({"Harbour, harbour", "Elsewhere, old-town"})
  void theCivicRuleThatMatchesMostWins(String district, String psap) {
    Map<String, String> address = Map.of("country", "XM", "A3", "Port Meridian", "A4", district);
    assertThat(psapFor(SOS.at(Location.of(new CivicAddress(address))))).isEqualTo(lab.psap(psap));
  }

  @Test
  void aShapeGoesToTheAreaThatHoldsMostOfIt() {
    Shape wide = new Shape.Circle(new Position(35.464, 18.493), 2500);
    assertThat(psapFor(SOS.at(Location.of(wide, "Cell")))).isEqualTo(lab.psap("southbank"));
  }

  @Test
  void aCallerWhomNothingPlacesReachesTheDefaultPsap() {
    assertThat(psapFor(SOS)).isEqualTo(lab.psap("default"));
  }

  @Test
  void theReasonsSayWhichLocationWasUsedAndWhoAnswered() {
    Dialling both = SOS.at(TestLab.OLD_TOWN).in(CellId.parse("0010100020000201")).askingWhy();
    Answer answer = converse(phone, both);
    assertThat(answer.psap()).isEqualTo(lab.psap("old-town"));
    assertThat(answer.reasons())
        .extracting(Reason::text)
        .anyMatch(text -> text.contains("PIDF-LO") && text.contains("35.5, 18.5"))
        .anyMatch(text -> text.contains("Old Town"))
        .anyMatch(text -> text.contains(lab.psap("old-town")) && text.contains("answered"));
  }

  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void thePsapCanHangUp(Protocol transport) {
    Call call = lab.phone(PhoneSettings.of(lab.access()).over(transport)).call(SOS);
    assertThat(Await.result(call.answer()).status()).isEqualTo(200);
    assertThat(Http.send("DELETE", lab.urlAtPsap(call.callId()), "").statusCode()).isEqualTo(204);
    Await.result(call.ended());
  }

  @Test
  void aMessageIsRoutedAsACallIs() {
    Answer answer =
        Await.result(phone.message(Dialling.of("122").at(TestLab.OLD_TOWN), "Fünf <b>"));
    assertThat(answer.psap()).isEqualTo(lab.psap("fire"));
    String callId = answer.response().callId();
    assertThat(lab.atPsap(callId).getString("text")).isEqualTo("Fünf <b>");
    Await.until("the sender is placed", () -> lab.atPsap(callId).getValue("location") != null);
  }

  @Test
  void anUnregisteredCallerCanCallNobodyElse() {
    assertThat(Await.result(phone.call(Dialling.of("+15550123")).answer()).status()).isEqualTo(403);
  }

  @Test
  void theWholeLabRunsOnIpv6(@TempDir Path folder) {
    try (TestLab six = TestLab.in(folder).patient().on("::1").start()) {
      Call call = six.phone().call(SOS.in(CellId.parse("0010100010000101")));
      assertThat(Await.result(call.answer()).psap()).isEqualTo(six.psap("old-town"));
      Await.until(
          "the PSAP has fetched the location",
          () -> six.atPsap(call.callId()).getValue("location") != null);
      assertThat(Await.result(call.hangUp())).isTrue();
    }
  }

  @Test
  void austrianCallersReachTheirOwnDistricts(@TempDir Path folder) {
    TestLab austria = TestLab.in(folder).patient().without("console");
    JsonObject districts =
        JsonObject.of(
            "file", TestData.path("geojson/austria-districts.geojson").toString(),
            "uri", austria.psap("psap-{iso}"));
    try (TestLab started = austria.set("lrf", "boundaries: [" + districts + "]").start()) {
      Phone caller = started.phone();
      Map.of(
              "47.2692,11.4041", "psap-701",
              "47.0707,15.4395", "psap-601",
              "48.2085,16.3731", "psap-901",
              "48.1372,11.5756", "default")
          .forEach(
              (place, psap) ->
                  assertThat(converse(caller, SOS.at(Position.parse(place))).psap())
                      .isEqualTo(started.psap(psap)));
    }
  }
}
