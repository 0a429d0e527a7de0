package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.CONTENT_TYPE;
import static dev.mayday.sip.message.HeaderName.GEOLOCATION;
import static dev.mayday.sip.message.HeaderName.GEOLOCATION_ROUTING;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.SUBJECT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Protocol;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LocationTest extends Network {
  private static final String OWN = "<https://lis.test/own>";
  private static final Body SDP = Body.of(MediaType.SDP, OFFER);
  private static final Body BOTH = Body.mixed(List.of(SDP, pidf(48.2, 16.37)));

  static Body pidf(double latitude, double longitude) {
    Location location = Location.of(new Shape.Point(new Position(latitude, longitude)), "GPS");
    return Body.of(MediaType.PIDF, PidfLo.write(location, PidfLo.ANONYMOUS, Instant.EPOCH))
        .withHeader("Content-ID", "<here@lrf.test>");
  }

  @Test
  void aReferenceInTheContactReplacesTheCallersAndLeavesTheRoute() {
    start();
    SipRequest arrived = redirected("?Geolocation=%3Chttp://lrf.test/1%3E&Geolocation-Routing=yes");

    assertThat(arrived.values(GEOLOCATION)).containsExactly("<http://lrf.test/1>");
    assertThat(arrived.values(GEOLOCATION_ROUTING)).containsExactly("yes");
    assertThat(arrived.values(ROUTE)).containsExactly("<" + psap.uri("north") + ";lr>");
    assertThat(text(arrived)).isEqualTo(OFFER);
  }

  @Test
  void aBareReferenceUnderANameInAnyCaseGetsItsBrackets() {
    start();
    assertThat(redirected("?gEOLOCATION=https%3a%2f%2flrf.test%2f1%3fa%3db").values(GEOLOCATION))
        .containsExactly("<https://lrf.test/1?a=b>");
  }

  @Test
  void noOtherUriHeaderIsAppliedAndNoValueBreaksOutOfItsLine() {
    start();
    SipRequest arrived =
        redirected(
            "?Subject=x&P-Asserted-Identity=tel:%2B1&Route=sip:far.test&Content-Type=text/html"
                + "&Geolocation-Routing=yes%0D%0ASubject:%20y&body=");

    assertThat(arrived.has(SUBJECT)).isFalse();
    assertThat(arrived.has(P_ASSERTED_IDENTITY)).isFalse();
    assertThat(arrived.values(ROUTE)).hasSize(1);
    assertThat(arrived.header(CONTENT_TYPE)).isEqualTo(MediaType.SDP);
    assertThat(arrived.values(GEOLOCATION)).containsExactly(OWN);
  }

  @Test
  void aBodyInTheContactReplacesTheCallersByteForByte() {
    start();
    Body withBinary = BOTH.with(Body.of("application/octet-stream", new byte[] {0, -1, 13, '%'}));
    SipRequest arrived = redirected(byValue(withBinary, withBinary.type().toString()));

    assertThat(arrived.body()).isEqualTo(withBinary.bytes());
    assertThat(arrived.header(CONTENT_TYPE)).isEqualTo(withBinary.type().toString());
    assertThat(Body.of(arrived).findByContentId(arrived.header(GEOLOCATION))).isNotNull();
  }

  @Test
  void aMissingTypeOrBoundaryIsInferred() {
    start();
    String boundary = BOTH.type().parameter("boundary");
    Body odd = Body.of("x/y", "A preamble\r\n" + BOTH.text().replace(boundary, "=_a b:c"));
    for (String type : List.of("", "multipart/mixed")) {
      for (Body body : List.of(BOTH, odd)) {
        assertThat(Body.of(redirected(byValue(body, type))).parts())
            .extracting(part -> part.type().name())
            .containsExactly(MediaType.SDP, MediaType.PIDF);
      }
    }
  }

  @Test
  void aBodyThatIsOnlyALocationDoesNotCostTheCallItsOffer() {
    start();
    SipRequest arrived = redirected(byValue(pidf(48.2, 16.37), ""));

    assertThat(Body.of(arrived).find(MediaType.SDP).text()).isEqualTo(OFFER);
    assertThat(Body.of(arrived).findByContentId(arrived.header(GEOLOCATION)).text())
        .contains("48.2 16.37");
  }

  @Test
  void eachOfManyContactsByValueGetsItsOwnLocationAndTheDefaultTheCallers() {
    start();
    List<Body> bodies =
        IntStream.range(0, 60).mapToObj(i -> Body.mixed(List.of(SDP, pidf(i, 16)))).toList();
    send(invite().add(GEOLOCATION, OWN));
    SipRequest query = lrf.expect("INVITE");
    String[] contacts =
        IntStream.range(0, 60)
            .mapToObj(i -> psap.uri("p" + i) + byValue(bodies.get(i), ""))
            .toArray(String[]::new);
    SipResponse redirect = lrf.reply(query, redirection(query, contacts));
    assertThat(lrf.protocolOf(query)).isEqualTo(Protocol.TCP);
    assertThat(redirect.size()).isGreaterThan(65_535);

    for (Body body : bodies) {
      SipRequest arrived = psap.expect("INVITE");
      assertThat(arrived.body()).isEqualTo(body.bytes());
      psap.reply(arrived, 486);
    }
    SipRequest last = defaultPsap.expect("INVITE");
    assertThat(text(last)).isEqualTo(OFFER);
    assertThat(last.values(GEOLOCATION)).containsExactly(OWN);
  }

  @Test
  void anExternalBodyBecomesTheLastGeolocationValue() {
    start();
    String type = "Message/External-Body; Access-Type=url; url=\"https://lrf.test/ a;b\"";
    Body external = Body.of(type, "Content-Type: application/pidf+xml\r\n\r\n");
    List<UnaryOperator<Editor<SipResponse>>> spellings =
        List.of(
            external::setOn,
            Body.mixed(List.of(Body.of("text/plain", "Hello"), external))::setOn,
            response -> response.add(CONTENT_TYPE, type));
    for (UnaryOperator<Editor<SipResponse>> spelling : spellings) {
      SipRequest arrived = redirected("", spelling);
      assertThat(arrived.values(GEOLOCATION)).containsExactly(OWN, "<https://lrf.test/a;b>");
      assertThat(text(arrived)).isEqualTo(OFFER);
    }
  }

  @Test
  void anExternalBodyThatIsNoHttpUrlIsIgnored() {
    start();
    for (String parameters :
        List.of(
            "access-type=URL;URL=\"ftp://a.test/\"", "access-type=mail;URL=\"http://a.test\"")) {
      Body external = Body.of("message/external-body;" + parameters, "\r\n");
      assertThat(redirected("", external::setOn).values(GEOLOCATION)).containsExactly(OWN);
    }
  }

  @Test
  void withoutInsertLocationTheCallersOwnStays() {
    start("insert-location: false");
    Body external = Body.of("message/external-body;access-type=URL;URL=\"http://a.test\"", "\r\n");
    SipRequest arrived = redirected(byValue(BOTH, ""), external::setOn);

    assertThat(arrived.values(GEOLOCATION)).containsExactly(OWN);
    assertThat(arrived.values(ROUTE)).containsExactly("<" + psap.uri("north") + ";lr>");
    assertThat(text(arrived)).isEqualTo(OFFER);
  }

  @Test
  void aLocationInAnUpdateOrReinviteReachesThePsap() {
    start("allow-privacy: true");
    Call call = establish(invite());
    long cseq = 2;
    for (String method : List.of("UPDATE", "INVITE")) {
      Editor<SipRequest> moved =
          BOTH.setOn(call.fromCaller(method, cseq++).add(GEOLOCATION, "<cid:here@lrf.test>"));
      SipRequest arrived = exchange(pcscf, moved, psap);

      assertThat(arrived.header(GEOLOCATION)).isEqualTo("<cid:here@lrf.test>");
      assertThat(arrived.body()).isEqualTo(BOTH.bytes());
    }
  }

  /** The URI headers of a Contact that conveys this body. */
  private static String byValue(Body body, String type) {
    Uri uri = Uri.of("sip:x").withHeader("Geolocation", "<cid:here@lrf.test>");
    uri = type.isEmpty() ? uri : uri.withHeader("Content-Type", type.getBytes(UTF_8));
    return uri.withHeader("body", body.bytes()).toString().substring("sip:x".length());
  }

  private SipRequest redirected(String uriHeaders) {
    return redirected(uriHeaders, UnaryOperator.identity());
  }

  /** What the PSAP gets of a call that has a location reference of its own. */
  private SipRequest redirected(String uriHeaders, UnaryOperator<Editor<SipResponse>> change) {
    send(invite().add(GEOLOCATION, OWN).add(GEOLOCATION_ROUTING, "no"));
    SipRequest query = lrf.expect("INVITE");
    lrf.reply(query, change.apply(redirection(query, psap.uri("north") + uriHeaders)));
    return psap.expect("INVITE");
  }
}
