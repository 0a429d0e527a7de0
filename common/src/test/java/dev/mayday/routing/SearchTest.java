package dev.mayday.routing;

import static dev.mayday.routing.Fixtures.at;
import static dev.mayday.routing.Fixtures.box;
import static dev.mayday.routing.Fixtures.names;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CivicAddress;
import dev.mayday.location.Held;
import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.mime.Body;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.testing.Await;
import dev.mayday.testing.Ports;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each source places the caller in an area of its own name. */
class SearchTest {
  private static final String CELL = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101";

  private final Vertx vertx = Vertx.vertx();
  private final List<String> lisRequests = new CopyOnWriteArrayList<>();
  private final AtomicInteger strangerConnections = new AtomicInteger();
  private Fixtures files;
  private KnownPositions known = KnownPositions.NONE;
  private String server;
  private int strangerPort;

  @BeforeEach
  void start(@TempDir Path folder) {
    int port =
        Await.result(vertx.createHttpServer().requestHandler(this::serve).listen(0, "127.0.0.1"))
            .actualPort();
    server = "http://127.0.0.1:" + port;
    strangerPort =
        Await.result(
                vertx
                    .createNetServer()
                    .connectHandler(socket -> strangerConnections.incrementAndGet())
                    .listen(0, "127.0.0.1"))
            .actualPort();
    files =
        new Fixtures(folder)
            .areas(
                box("body", "sos", 1, 1, 2, 2),
                box("reference", "sos", 3, 1, 4, 2),
                box("known", "sos", 5, 1, 6, 2),
                box("cell", "sos", 7, 1, 8, 2),
                box("wifi", "sos", 9, 1, 10, 2),
                box("lis", "sos", 11, 1, 12, 2))
            .rule("vienna", "sos", Map.of("A1", "Wien"))
            .cells(Fixtures.CELL_HEADER + "LTE,1,1,1,257,7.5,1.5,500")
            .accessPoints("id,lon,lat,range\naa-bb-cc-dd-ee-ff,9.5,1.5,30");
    files.servers = List.of("127.0.0.1:" + port);
  }

  @AfterEach
  void stop() {
    Await.result(vertx.close());
  }

  private void serve(HttpServerRequest request) {
    HttpServerResponse response = request.response();
    Buffer held = Buffer.buffer(Held.response(at(1.5, 3.5), PidfLo.ANONYMOUS, Instant.EPOCH));
    switch (request.path()) {
      case "/pidf" -> response.end(Buffer.buffer(pidf(at(1.5, 3.5)).bytes()));
      case "/held-only" ->
          response.setStatusCode(request.method().equals(HttpMethod.POST) ? 200 : 405).end(held);
      case "/moved" -> response.setStatusCode(302).putHeader("Location", "pidf").end();
      case "/away" ->
          response
              .setStatusCode(302)
              .putHeader("Location", "http://127.0.0.1:" + strangerPort)
              .end();
      case "/renamed" ->
          response
              .setStatusCode(302)
              .putHeader("Location", server.replace("127.0.0.1", "localhost") + "/pidf")
              .end();
      case "/loop" -> response.setStatusCode(307).putHeader("Location", "/loop").end();
      case "/error" -> response.end(Buffer.buffer(Held.error("locationUnknown", "No")));
      case "/malformed" -> response.end("<presence><");
      case "/huge" -> response.end("<a>" + " ".repeat(LocationServers.MAX_BYTES));
      case "/cut" ->
          response.setChunked(true).write("<a>").onComplete(sent -> request.connection().close());
      case "/silent" -> request.pause();
      case "/drip" ->
          response
              .setChunked(true)
              .write(" ")
              .onSuccess(head -> vertx.setPeriodic(20, id -> response.write(" ")));
      case "/refers" ->
          response.end(
              "<locationResponse><locationURI>"
                  + server
                  + "/pidf</locationURI></locationResponse>");
      case "/lis" ->
          request
              .body()
              .onSuccess(
                  body -> {
                    lisRequests.add(body.toString(UTF_8));
                    response.end(
                        Buffer.buffer(
                            Held.response(at(1.5, 11.5), PidfLo.ANONYMOUS, Instant.EPOCH)));
                  });
      default -> response.setStatusCode(404).end();
    }
  }

  @Test
  void eachSourceIsUsedOnlyWhenThoseBeforeItGiveNothing() {
    files.lis = URI.create(server + "/lis");
    Editor<SipRequest> request =
        invite().add(HeaderName.P_ASSERTED_IDENTITY, "\"A\" <sip:alice@LAB.test;user=ip>");
    assertPlaced(request, Source.LIS, "lis");
    assertPlaced(
        request.set(HeaderName.P_ACCESS_NETWORK_INFO, "IEEE-802.11;i-wlan-node-id=AABBCCDDEEFF"),
        Source.ACCESS_POINT,
        "wifi");
    assertPlaced(request.set(HeaderName.P_ACCESS_NETWORK_INFO, CELL), Source.CELL, "cell");
    known =
        identities ->
            Future.succeededFuture(
                Optional.of(at(1.5, 5.5))
                    .filter(at -> identities.equals(List.of("sip:alice@lab.test"))));
    assertPlaced(request, Source.KNOWN, "known");
    assertPlaced(
        request.add(HeaderName.GEOLOCATION, "<" + server + "/pidf>"),
        Source.REFERENCE,
        "reference");
    assertPlaced(
        request
            .add(HeaderName.GEOLOCATION_ROUTING, "no")
            .body(PidfLo.MEDIA_TYPE, pidf(at(1.5, 1.5)).bytes()),
        Source.BODY,
        "body");
    assertThat(lisRequests).singleElement().asString().contains("<uri>sip:alice@lab.test</uri>");
  }

  @Test
  void aCallerWhomTheBodyOrACellPlacesIsRoutedAtOnce() {
    Router router = new Router(vertx, files.load(), known);
    assertThat(router.route(with(pidf(at(1.5, 1.5))).build(), ServiceUrn.SOS).succeeded()).isTrue();
    assertThat(router.route(inCell().build(), ServiceUrn.SOS).succeeded()).isTrue();
  }

  @Test
  void geolocationOrdersThePartsAndOneThatMatchesNothingDoesNoHarm() {
    Body parts =
        Body.mixed(
            List.of(pidf(at(1.5, 5.5)), pidf(at(1.5, 1.5)).withHeader("Content-ID", "<a@b>")));
    assertPlaced(
        with(parts).add(HeaderName.GEOLOCATION, "<cid:none>, <cid:a%40b>"), Source.BODY, "body");
    Decision decision =
        assertPlaced(with(parts).add(HeaderName.GEOLOCATION, "<cid:none>"), Source.BODY, "known");
    assertThat(words(decision)).contains("cid:none, which no part of the body has");
  }

  @Test
  void aCountryAloneGivesWayToTheCellAndIsNoLocationWithoutOne() {
    Editor<SipRequest> request = with(pidf(Location.of(new CivicAddress(Map.of("country", "AT")))));
    assertThat(assertPlaced(request, Source.NONE, "default").location()).isNull();
    files.rule("austria", "sos", Map.of("country", "AT"));
    assertPlaced(request, Source.BODY, "austria");
    assertPlaced(request.add(HeaderName.P_ACCESS_NETWORK_INFO, CELL), Source.CELL, "cell");
  }

  @Test
  void anAddressRoutesByItsRuleOrElseIsKeptForThePsap() {
    assertPlaced(
        with(pidf(Location.of(new CivicAddress(Map.of("A1", "Wien")))))
            .add(HeaderName.P_ACCESS_NETWORK_INFO, CELL),
        Source.BODY,
        "vienna");
    Editor<SipRequest> graz = with(pidf(Location.of(new CivicAddress(Map.of("A3", "Graz")))));
    assertPlaced(graz, Source.BODY, "default");
    Decision decision =
        assertPlaced(graz.add(HeaderName.P_ACCESS_NETWORK_INFO, CELL), Source.CELL, "cell");
    assertThat(decision.location().describe())
        .isEqualTo("within 500 m of 1.5, 7.5, at the address Graz (Cell)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/held-only", "/moved"})
  void aServerThatSpeaksOnlyHeldOrRedirectsToItselfPlacesTheCaller(String path) {
    assertPlaced(
        inCell().add(HeaderName.GEOLOCATION, "<" + server + "/error>, <" + server + path + ">"),
        Source.REFERENCE,
        "reference");
  }

  @Test
  void aServerMayHaveAnIpv6Address() {
    Future<HttpServer> listening =
        vertx.createHttpServer().requestHandler(this::serve).listen(0, "::1");
    Await.until("it is known whether there is IPv6", listening::isComplete);
    assumeTrue(listening.succeeded(), "Skipped: this machine has no IPv6 loopback");
    files.servers = List.of("[::1]");
    assertPlaced(
        invite()
            .add(
                HeaderName.GEOLOCATION,
                "<http://[::1]:" + listening.result().actualPort() + "/pidf>"),
        Source.REFERENCE,
        "reference");
  }

  @Test
  void aLisThatAnswersWithAUriIsFollowed() {
    files.lis = URI.create(server + "/refers");
    assertPlaced(
        invite().add(HeaderName.CONTACT, "<sip:a>;+sip.instance=\"<urn:gsma:imei:1-2-0>\""),
        Source.LIS,
        "reference");
  }

  @Test
  void theLisIsNotAskedAboutNobody() {
    files.lis = URI.create(server + "/lis");
    assertPlaced(invite(), Source.NONE, "default");
    assertThat(lisRequests).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "/error, is the HELD error locationUnknown",
    "/malformed, is not readable XML",
    "/huge, more than 256 KiB",
    "/missing, HTTP status 404",
    "/cut, broke off its answer",
    "/loop, redirected too often",
    "/renamed, pointed to another host"
  })
  void aBadAnswerLeavesTheCallToTheNextSource(String path, String why) {
    files.servers = List.of("127.0.0.1", "localhost");
    assertThat(
            words(
                assertPlaced(
                    inCell().add(HeaderName.GEOLOCATION, "<" + server + path + ">"),
                    Source.CELL,
                    "cell")))
        .contains(why);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/silent", "/drip"})
  void aSlowServerIsGivenUpAtTheDeadline(String path) {
    files.timeout = Duration.ofMillis(200);
    Decision decision =
        assertPlaced(
            inCell().add(HeaderName.GEOLOCATION, "<" + server + path + ">"), Source.CELL, "cell");
    assertThat(words(decision)).contains("did not answer within 200 ms");
  }

  @Test
  void aDeadServerOrStoreLeavesTheCallToTheNextSource() {
    files.servers = List.of("127.0.0.1");
    known = identities -> Future.failedFuture("down");
    Editor<SipRequest> request =
        inCell()
            .add(HeaderName.P_ASSERTED_IDENTITY, "<tel:+1>")
            .add(HeaderName.GEOLOCATION, "<http://127.0.0.1:" + Ports.free() + ">");
    assertThat(words(assertPlaced(request, Source.CELL, "cell")))
        .contains("could not be reached", "could not be read from the store");
  }

  @Test
  void aServerThatIsNotListedIsNeverContacted() {
    String stranger = "127.0.0.1:" + strangerPort;
    for (String uri :
        List.of(
            "http://" + stranger,
            server + "@" + stranger,
            "http://localhost:" + strangerPort,
            server + "/away",
            "sip:" + stranger)) {
      assertPlaced(inCell().add(HeaderName.GEOLOCATION, "<" + uri + ">"), Source.CELL, "cell");
    }
    files.servers = List.of("lis.test");
    assertThat(
            words(
                assertPlaced(
                    inCell().add(HeaderName.GEOLOCATION, "<http://" + stranger + ">"),
                    Source.CELL,
                    "cell")))
        .contains("is not on a host of location-servers");
    assertThat(strangerConnections).hasValue(0);
  }

  @Test
  void theReasonsDoNotTellACallerWhereAnIdentityIsThatItMerelyClaims() {
    known = identities -> Future.succeededFuture(Optional.of(at(1.5, 5.5)));
    assertThat(
            words(
                assertPlaced(
                    invite().set(HeaderName.FROM, "<sip:alice@lab.test>"), Source.KNOWN, "known")))
        .doesNotContain("5.5");
  }

  @Test
  void aChangedFileTakesEffectByItself() {
    Router router = new Router(vertx, files.load(), known);
    files.cells(Fixtures.CELL_HEADER + "LTE,1,1,1,257,9.5,1.5,50");
    Await.until(
        "the cell has moved",
        () -> names(router.route(inCell().build(), ServiceUrn.SOS).result()).contains("wifi"));
  }

  private Decision assertPlaced(Editor<SipRequest> request, Source source, String psap) {
    Decision decision =
        Await.result(new Router(vertx, files.load(), known).route(request.build(), ServiceUrn.SOS));
    assertThat(decision.source()).as(words(decision)).isEqualTo(source);
    assertThat(names(decision)).startsWith(psap);
    return decision;
  }

  private static String words(Decision decision) {
    return decision.reasons().stream().map(Reason::text).toList().toString();
  }

  private static Editor<SipRequest> invite() {
    return SipRequest.of("INVITE", Uri.of("urn:service:sos"))
        .add(HeaderName.FROM, "<sip:anonymous@anonymous.invalid>");
  }

  private static Editor<SipRequest> inCell() {
    return invite().add(HeaderName.P_ACCESS_NETWORK_INFO, CELL);
  }

  private static Editor<SipRequest> with(Body body) {
    return invite().body(body.header("Content-Type"), body.bytes());
  }

  private static Body pidf(Location location) {
    return Body.of(PidfLo.MEDIA_TYPE, PidfLo.write(location, PidfLo.ANONYMOUS, Instant.EPOCH));
  }
}
