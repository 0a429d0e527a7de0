package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.MAYDAY_EXPLAIN;
import static dev.mayday.sip.message.HeaderName.MAYDAY_EXPLANATION;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.mayday.service.StartException;
import dev.mayday.sip.message.SipRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OwnChoiceTest extends Network {
  private static final String NO_LRF = "lrfs: []";
  private static final String BOUNDARIES = "boundaries: [{file: areas.geojson}]";

  @BeforeEach
  void writeAreas() throws IOException {
    String area =
        """
        {"type": "Feature", "properties": {"ServiceURN": "%s", "ServiceURI": "%s"},
         "geometry": {"type": "Polygon", "coordinates": [[[16,48],[17,48],[17,49],[16,49],[16,48]]]}}
        """;
    Files.writeString(
        folder.resolve("areas.geojson"),
        "{\"type\": \"FeatureCollection\", \"features\": [%s, %s]}"
            .formatted(
                area.formatted(SOS, psap.uri("vienna")),
                area.formatted(SOS + ".fire", otherPsap.uri("fire"))));
  }

  @Test
  void withNoLrfThePsapsComeFromItsOwnAreasByServiceAndPlace() {
    start(NO_LRF, BOUNDARIES);
    SipRequest sent =
        send(
            LocationTest.pidf(48.2, 16.37)
                .setOn(request("INVITE", SOS + ".fire").add(MAYDAY_EXPLAIN, "yes")));
    otherPsap.reply(otherPsap.expect("INVITE"), 486);
    Call call = answer(sent, psap.expect("INVITE"));

    assertThat(String.join("\n", call.answer().lines(MAYDAY_EXPLANATION)))
        .contains("No LRF is set", "location;", "area;", "was busy (486)");
    awaitMetric(1, "mayday_psap_choices_total", "own_data");
  }

  @Test
  void aCallerOutsideEveryAreaReachesTheDefaultPsap() {
    start(NO_LRF, BOUNDARIES);
    SipRequest sent = send(LocationTest.pidf(48.1, 11.6).setOn(invite()));
    assertThat(defaultPsap.expect("INVITE").callId()).isEqualTo(sent.callId());
  }

  @Test
  void theLisIsAskedWhereTheRequestDoesNotPlaceTheCaller() throws IOException {
    byte[] location = LocationTest.pidf(48.2, 16.37).bytes();
    HttpServer lis =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    lis.createContext(
        "/held",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          exchange.sendResponseHeaders(200, location.length);
          exchange.getResponseBody().write(location);
          exchange.close();
        });
    lis.start();
    closing(() -> lis.stop(0));
    String url = "lis: http://127.0.0.1:" + lis.getAddress().getPort() + "/held";
    start(NO_LRF, BOUNDARIES, url, "location-timeout: 30s");

    SipRequest sent = send(invite().add(P_ASSERTED_IDENTITY, "<tel:+4366412345>"));
    assertThat(psap.expect("INVITE").callId()).isEqualTo(sent.callId());
  }

  @Test
  void withNoLrfNobodyMaySubscribe() {
    start(NO_LRF);
    assertThat(lrf.expectFinal(lrf.send(subscription("dialog"), ecscf)).status()).isEqualTo(403);
  }

  @Test
  void checkWarnsOfRoutingKeysThatAnLrfMakesIdle() throws IOException {
    assertThat(Ecscf.check(settings(BOUNDARIES))).isEmpty();
    assertThat(Ecscf.check(settings(BOUNDARIES + "\nlrfs: ['sip:127.0.0.1:5080']")))
        .singleElement()
        .asString()
        .contains("only default-psap is used");
  }

  @Test
  void settingsThatCouldServeNoCallAreRefusedByName() throws IOException {
    Files.writeString(folder.resolve("areas.geojson"), "{");
    assertRefused(BOUNDARIES, "areas.geojson");
    assertRefused("default-psap: tel:+431234", "pstn-gateway");
    assertRefused("callback-prefix: abc", "callback-prefix");
    assertRefused("allow-privcy: true", "allow-privacy");
  }

  private void assertRefused(String yaml, String cause) throws IOException {
    Path file = settings(yaml);
    assertThatThrownBy(() -> Ecscf.check(file))
        .isInstanceOf(StartException.class)
        .hasMessageContaining(cause);
  }

  private Path settings(String yaml) throws IOException {
    return Files.writeString(folder.resolve("ecscf.yaml"), yaml);
  }
}
