package dev.mayday.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.mayday.location.Position;
import dev.mayday.mime.Body;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Messages;
import dev.mayday.testing.ScriptedPeer;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What real phones send, byte for byte, through the whole chain. Each call is also in a cell of the
 * old town, which is where it goes if its own location is lost.
 */
class RealEquipmentTest {
  private static final String POINT =
      "<gml:Point srsName=\"urn:ogc:def:crs:EPSG::4326\"><gml:pos>35.488 18.533</gml:pos></gml:Point>";
  private static final String PIDF =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="pres:a@phone.test"
       xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" xmlns:gml="http://www.opengis.net/gml"
       xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:gs="http://www.opengis.net/pidflo/1.0">
      <dm:device id="d"><gp:geopriv><gp:location-info>%s</gp:location-info>
      <gp:usage-rules/></gp:geopriv></dm:device></presence>
      """
          .formatted(POINT);
  private static final String LOCATION_PART =
      "Content-Type: application/pidf+xml\nContent-ID: <here@phone.test>\n\n" + PIDF;
  private static final String SDP_PART =
      """
      Content-Type: application/sdp

      v=0
      o=- 1 1 IN IP4 127.0.0.1
      s=-
      c=IN IP4 127.0.0.1
      t=0 0
      m=audio 4000 RTP/AVP 104 8
      a=rtpmap:104 AMR-WB/16000
      """;
  private static final String GEOLOCATION = "Geolocation: <cid:here@phone.test>";
  private static final String FROM = "From: <sip:anonymous@anonymous.invalid>";
  private static final String INVITE =
      """
      INVITE urn:service:sos SIP/2.0
      Via: SIP/2.0/UDP PHONE;branch=z9hG4bKCALL;rport
      Max-Forwards: 70
      %s;tag=1
      To: <urn:service:sos>
      Call-ID: CALL
      CSeq: 1 INVITE
      Contact: <sip:PHONE>
      P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101
      %s
      Content-Type: multipart/mixed;boundary=cut
      Content-Length: LENGTH

      --cut
      %s
      --cut
      %s
      --cut--
      """
          .formatted(FROM, GEOLOCATION, SDP_PART, LOCATION_PART);

  private static TestLab lab;
  private static ScriptedPeer phone;
  private final String callId = Identifiers.tag();

  @BeforeAll
  static void start(@TempDir Path folder) {
    // By value, the LRF and the E-CSCF rewrite each body as well as read it.
    lab = TestLab.in(folder).patient().without("console").set("lrf", "convey: value").start();
    phone = ScriptedPeer.start();
  }

  @AfterAll
  static void stop() {
    phone.close();
    lab.close();
  }

  /** The usual INVITE, with each odd text replaced by the one after it. */
  private static Named<String> with(String name, String... pairs) {
    String text = INVITE;
    for (int i = 0; i < pairs.length; i += 2) {
      assertThat(text).contains(pairs[i]);
      text = text.replace(pairs[i], pairs[i + 1]);
    }
    return named(name, text);
  }

  private byte[] wire(String text) {
    int length = Messages.wire(text.substring(text.indexOf("\n\n") + 2)).length;
    return Messages.wire(
        text.replace("PHONE", phone.hostPort())
            .replace("CALL", callId)
            .replace("LENGTH", String.valueOf(length)));
  }

  private SipResponse finalResponse() {
    return (SipResponse)
        phone.expect(
            "a final response",
            message ->
                message instanceof SipResponse response
                    && !response.isProvisional()
                    && response.callId().equals(callId));
  }

  private SipResponse send(String text) {
    phone.sendBytes(wire(text), lab.socket("ACCESS_SIP"), Protocol.UDP);
    return finalResponse();
  }

  /** The PSAP has understood the offer, and the dialog works. */
  private void assertAnsweredBy(String psap, SipResponse answer, Protocol protocol) {
    assertThat(answer.status()).as(answer::toString).isEqualTo(200);
    assertThat(lab.atPsap(callId).getString("psap")).isEqualTo(psap);
    assertThat(Body.of(answer).text()).contains("a=rtpmap:104 AMR-WB/16000");
    InetSocketAddress pcscf = lab.socket("ACCESS_SIP");
    phone.send(ScriptedPeer.fromCaller(Method.ACK, 1, answer), pcscf, protocol);
    SipRequest bye = phone.send(ScriptedPeer.fromCaller(Method.BYE, 2, answer), pcscf, protocol);
    assertThat(phone.expectFinal(bye).status()).isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "urn:service:sos harbour",
        "URN:Service:SOS.Fire fire",
        "urn:service:sos.fire.forest.wild fire",
        "urn:service:sos:5060 harbour",
        "urn:services:sos harbour",
        "urn:services:sos.police police-south",
        "urn:emergency:service:sos harbour",
        "urn:emergency:service:sos.ambulance ambulance",
        "urn:service:test.sos harbour",
        "tel:1-1-2;phone-context=+1 harbour",
        "sip:%31%31%32@lab.test;user=phone harbour",
        "sip:122;phone-context=lab.test@lab.test;user=dialstring fire",
        "sip:911@[::1]:5060 harbour"
      })
  void anEmergencyIsKnownInEverySpelling(String uri, String psap) {
    assertAnsweredBy(psap, send(INVITE.replace("urn:service:sos", uri)), Protocol.UDP);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"urn:service:sossy", "urn:service:counseling", "tel:1120", "sip:0112@lab.test"})
  void whatOnlyLooksLikeAnEmergencyIsNone(String uri) {
    assertThat(send(INVITE.replace("urn:service:sos", uri)).status()).isEqualTo(403);
  }

  static Stream<Named<String>> headers() {
    return Stream.of(
        with(
            "compact names",
            "Via:",
            "v:",
            "From:",
            "f:",
            "To:",
            "t:",
            "Call-ID:",
            "i:",
            "Contact:",
            "m:",
            "Content-Type: multi",
            "c: multi",
            "Content-Length:",
            "l:"),
        with(
            "any case",
            "Via:",
            "VIA:",
            "Call-ID:",
            "call-id:",
            "Geolocation:",
            "gEOLOCATION:",
            "multipart/mixed;boundary",
            "Multipart/Mixed;BOUNDARY",
            ";tag=",
            ";TAG="),
        with(
            "folded lines",
            ";branch",
            "\n ;branch",
            "Geolocation: ",
            "Geolocation:\n\t",
            ";boundary",
            ";\n  boundary",
            "1 INVITE",
            "1\n INVITE"),
        with("no space after the colon", ": ", ":"),
        with("spaces before the colon", "CSeq:", "CSeq  :", "Geolocation:", "Geolocation\t:"),
        with(
            "no angle brackets",
            FROM,
            "From: sip:anonymous@anonymous.invalid",
            "<urn:service:sos>",
            "urn:service:sos",
            "<sip:PHONE>",
            "sip:PHONE;expires=60"),
        with(
            "quoted strings",
            "From: ",
            "From: \"a <b>, c; tag=\\\"d\\\"\" ",
            "Contact: ",
            "Contact: \"x, <sip:y>;\" "),
        with("names in UTF-8", "From: ", "From: \"Jürgen 救命 🚒\" ", "To: ", "To: Notruf München "),
        with("IPv6 references", "PHONE", "[2001:db8::9]:5060"),
        with("a private address behind NAT", "PHONE", "192.168.7.7:5060"),
        with("lists", "Max-Forwards: 70", "Max-Forwards: 070\nSupported: a,b\nk: c\nSupported:"),
        with("sec-agree", "Max-Forwards: 70", "Max-Forwards: 70\nProxy-Require: sec-agree"),
        with("a broken header that nobody needs", "CSeq:", "Date: never\nExpires: -\nCSeq:"));
  }

  static Stream<Named<String>> geolocation() {
    return Stream.of(
        with(
            "several values", GEOLOCATION, "Geolocation: <sips:a@lis.test>, <cid:here@phone.test>"),
        with("several lines", GEOLOCATION, "Geolocation: <cid:gone@phone.test>\n" + GEOLOCATION),
        with(
            "old parameters",
            GEOLOCATION,
            GEOLOCATION + ";inserted-by=\"a.test:5060\";routing-allowed=no"),
        with("an old list member", GEOLOCATION, GEOLOCATION + ", routing-allowed=yes"),
        with("routing forbidden", GEOLOCATION, GEOLOCATION + "\nGeolocation-Routing: no"),
        with("an escaped cid", "cid:here@", "CID:h%65re%40"),
        with("a cid with no brackets", "<cid:here@phone.test>", "cid:here@phone.test"),
        with("a cid that matches nothing", "cid:here@", "cid:there@"),
        with("no header", GEOLOCATION + "\n", ""),
        with("no Content-ID", "Content-ID: <here@phone.test>\n", ""),
        with(
            "the part that is named comes first",
            SDP_PART,
            SDP_PART
                + "\n--cut\n"
                + LOCATION_PART.replace("here@", "old@").replace("35.488", "35.6")));
  }

  static Stream<Named<String>> multipart() {
    String nested = "Content-Type: multipart/related;boundary=in\n\n--in\n%s\n--in--\n";
    return Stream.of(
        with("a quoted boundary", "=cut", "=\"c:u t(=)\"", "--cut", "--c:u t(=)"),
        with(
            "a preamble and an epilogue",
            "LENGTH\n\n",
            "LENGTH\n\nMIME\n",
            "--cut--\n",
            "--cut--\nEnd"),
        with("padding after a boundary", "--cut\n", "--cut \t\n"),
        with("no closing boundary", "\n--cut--\n", ""),
        with("nesting", LOCATION_PART, nested.formatted(LOCATION_PART)),
        with(
            "the location first",
            SDP_PART,
            "OFFER",
            LOCATION_PART,
            SDP_PART,
            "OFFER",
            LOCATION_PART),
        with(
            "part headers in any spelling",
            "Content-ID: <here@phone.test>",
            "content-id:here@phone.test",
            "Content-Type: application/pidf+xml",
            "CONTENT-TYPE:\n Application/PIDF+XML; charset=utf-8"),
        with("a part with no headers", SDP_PART, SDP_PART + "\n--cut\n\nHelp --cut"));
  }

  static Stream<Named<String>> pidfLo() {
    String metres = " uom=\"urn:ogc:def:uom:EPSG::9001\"";
    return Stream.of(
        with("other prefixes", "gml:", "a:", ":gml=", ":a=", "gp:", "gml:", ":gp=", ":gml="),
        with("a prefix that is not declared", " xmlns:gml=\"http://www.opengis.net/gml\"", ""),
        with(
            "a tuple",
            "<dm:device id=\"d\">",
            "<tuple id=\"t\"><status>",
            "</dm:device>",
            "</status></tuple>"),
        with("a person", "dm:device", "dm:person"),
        with("no srsName", " srsName=\"urn:ogc:def:crs:EPSG::4326\"", ""),
        with("inside gml:location", POINT, "<gml:location>" + POINT + "</gml:location>"),
        with("white space", "35.488 18.533", "\n\t+35.4880   1.8533e1 "),
        with("a byte-order mark", "<?xml", "\uFEFF<?xml"),
        with("three dimensions", "4326", "4979", "18.533", "18.533 12.5"),
        with(
            "a circle",
            "gml:Point",
            "gs:Circle",
            "</gml:pos>",
            "</gml:pos><gs:radius" + metres + ">30</gs:radius>"));
  }

  @ParameterizedTest
  @MethodSource({"headers", "geolocation", "multipart", "pidfLo"})
  void theCallIsRoutedByItsLocationAndThePsapGetsIt(String invite) {
    assertAnsweredBy("harbour", send(invite), Protocol.UDP);
    lab.awaitLocation(callId, TestLab.HARBOUR);
  }

  static Stream<Named<String>> withoutAPosition() {
    return Stream.of(
        with("no shape", POINT, ""),
        with("an empty position", "35.488 18.533", ""),
        with("a latitude beyond the pole", "35.488", "135.488"),
        with("not a number", "35.488", "NaN"),
        with("XML that breaks off", PIDF, PIDF.substring(0, 200)),
        with(
            "a DTD",
            "<presence",
            "<!DOCTYPE p [<!ENTITY e \"35.488\">]><presence",
            ">35.488",
            ">&e;"));
  }

  @ParameterizedTest
  @MethodSource("withoutAPosition")
  void aDocumentWithNoUsablePositionLeavesTheCell(String invite) {
    assertAnsweredBy("old-town", send(invite), Protocol.UDP);
    lab.awaitLocation(callId, new Position(35.5027, 18.5));
  }

  @Test
  void latitudeComesFirst() {
    assertAnsweredBy(
        "default", send(INVITE.replace("35.488 18.533", "18.533 35.488")), Protocol.UDP);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 1400, 100_000})
  void aLargeInviteComesByTcpInAnyPiecesBetweenKeepAlives(int piece) {
    String large =
        INVITE.replace("/UDP", "/TCP").replace("s=-\n", "s=-\ni=" + "x".repeat(3000) + "\n");
    byte[] stream = ("\r\n\r\n" + new String(wire(large), UTF_8) + "\r\n\r\n").getBytes(UTF_8);
    for (int at = 0; at < stream.length; at += piece) {
      byte[] bytes = Arrays.copyOfRange(stream, at, Math.min(stream.length, at + piece));
      phone.sendBytes(bytes, lab.socket("ACCESS_SIP"), Protocol.TCP);
    }
    assertAnsweredBy("harbour", finalResponse(), Protocol.TCP);
  }

  @ParameterizedTest
  @ValueSource(strings = {"reference", "value"})
  void anEcallsBinaryPartAndItsHeadersReachThePsapUnharmed(String convey, @TempDir Path folder) {
    byte[] data = new byte[256];
    for (int i = 0; i < data.length; i++) {
      data[i] = (byte) i;
    }
    Body msd =
        Body.of("application/EmergencyCallData.eCall.MSD", data)
            .withHeader("Content-ID", "<msd@car.test>")
            .withHeader("Content-Disposition", "by-reference;handling=optional");
    TestLab plan = TestLab.in(folder).patient().without("console", "psap");
    try (TestLab other = plan.set("lrf", "convey: " + convey).start();
        ScriptedPeer psap = ScriptedPeer.start("127.0.0.1", other.address("PSAP_SIP").port())) {
      SipMessage usual =
          Messages.parse(wire(INVITE.replace("service:sos", "service:sos.ecall.manual")));
      byte[] invite = Body.of(usual).with(msd).setOn(usual.edit()).build().toBytes();
      phone.sendBytes(invite, other.socket("ACCESS_SIP"), Protocol.UDP);
      Body arrived = Body.of(psap.expect(Method.INVITE)).findByContentId("cid:msd@car.test");
      assertThat(arrived.bytes()).isEqualTo(data);
      assertThat(arrived.type().is("application/EmergencyCallData.eCall.MSD")).isTrue();
      assertThat(arrived.header("Content-Disposition")).isEqualTo("by-reference;handling=optional");
    }
  }
}
