package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.CALL_ID;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.CONTENT_TYPE;
import static dev.mayday.sip.message.HeaderName.FROM;
import static dev.mayday.sip.message.HeaderName.GEOLOCATION;
import static dev.mayday.sip.message.HeaderName.GEOLOCATION_ROUTING;
import static dev.mayday.sip.message.HeaderName.PRIVACY;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.REASON;
import static dev.mayday.sip.message.HeaderName.RECORD_ROUTE;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.TO;
import static dev.mayday.sip.message.HeaderName.VIA;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.service.Service;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.ScriptedPeer;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class PrivacyTest extends Network {
  private static final String ALLOWED = "allow-privacy: true";
  private static final String PHONE = "sip:alice@198.51.100.7:6000;sos";

  /** Each has a character, or a length, that keeps it out of random tokens. */
  private static final List<String> SECRETS =
      List.of(
          "alice@",
          "alice.",
          "alice ",
          "4366412345",
          "35000000-123456",
          "1234560>",
          "0010100010000101",
          "48.2",
          "198.51.100.7",
          "lis.test",
          "lrf.test",
          "+15550100",
          "wdb1234567",
          "acme/");

  private static final String TELLING_SDP =
      """
      v=0
      o=alice.smith 4366412345 7 IN IP4 198.51.100.7
      s=alice calls
      i=acme/9
      e=alice@home.test
      p=+4366412345
      c=IN IP4 127.0.0.1
      t=0 0
      a=tool:acme/9
      m=audio 4000 RTP/AVP 0
      a=ssrc:1 cname:alice@home.test
      """
          .replace("\n", "\r\n");

  private static final Body TELLING_BODY =
      Body.mixed(
          List.of(
              Body.of(MediaType.SDP, TELLING_SDP).withHeader("Content-ID", "<alice@home.test>"),
              Body.mixed(
                  List.of(
                      LocationTest.pidf(48.2, 16.37),
                      Body.of("application/EmergencyCallData.eCall.MSD", "\0\1WDB1234567")))));

  @Test
  void noByteThatReachesThePsapInAWholeDialogNamesOrPlacesTheCaller() {
    start(ALLOWED, "callback-prefix: '911'");
    Call call = privateCall();
    long cseq = 2;
    for (String method :
        List.of("PRACK", "UPDATE", "INFO", "REFER", "NOTIFY", "MESSAGE", "INVITE")) {
      SipRequest sent = send(telling(call.fromCaller(method, cseq)));
      psap.reply(psap.expect(method), 200);
      assertFits(pcscf.expectFinal(sent), sent);

      SipRequest asked = psap.send(call.fromPsap(method, cseq++), ecscf);
      SipRequest arrived = pcscf.expect(method);
      assertIsInCallersNames(arrived, call);
      pcscf.reply(arrived, telling(arrived.response(200, "Alice Smith is fine")));
      assertFits(psap.expectFinal(asked), asked);
    }
    send(telling(call.fromCaller("ACK", cseq - 1)));
    psap.expect("ACK");
    psap.send(call.fromPsap("ACK", cseq - 1), ecscf);
    assertIsInCallersNames(pcscf.expect("ACK"), call);
    exchange(pcscf, telling(call.fromCaller("BYE", cseq)), psap);

    assertPsapLearntNothing();
    awaitMetric(0, "mayday_calls_active");
    awaitMetric(1, "mayday_private_calls_total");
  }

  @Test
  void thePsapGetsAnAnonymousRequestWhoseLoneBodyIsTheOffer() {
    start(ALLOWED);
    SipRequest arrived = privateCall().atPsap();

    assertThat(arrived.uri()).hasToString(SOS);
    assertThat(arrived.from()).startsWith("\"Anonymous\" <sip:anonymous@anonymous.invalid>;tag=");
    assertThat(arrived.values(VIA)).hasSize(1);
    assertThat(arrived.values(RECORD_ROUTE)).hasSize(1);
    assertThat(arrived.header(CONTENT_TYPE)).isEqualTo(MediaType.SDP);
    assertThat(text(arrived)).isEqualTo(OFFER);
    assertThat(arrived.headers())
        .extracting(Header::name)
        .doesNotContain(GEOLOCATION, GEOLOCATION_ROUTING, P_ASSERTED_IDENTITY, PRIVACY);
  }

  @Test
  void theLrfStillGetsEverything() {
    start(ALLOWED);
    SipRequest sent = send(privateInvite());
    SipRequest query = lrf.expect("INVITE");

    assertThat(query.body()).isEqualTo(sent.body());
    assertThat(query.toString()).contains(sent.from(), sent.callId(), "0010100010000101");
  }

  @Test
  void withoutThePolicyThePsapGetsEverything() {
    start();
    Call call = privateCall();

    assertThat(call.atPsap().from()).isEqualTo(call.sent().from());
    assertThat(call.atPsap().body()).isEqualTo(TELLING_BODY.bytes());
    assertThat(call.atPsap().values(P_ASSERTED_IDENTITY)).containsExactly("<tel:+15550100>");
  }

  @Test
  void aCallerWhoAsksForNoneIsNotHidden() {
    start(ALLOWED);
    Call call = establish(privateInvite().set(PRIVACY, "none"));
    assertThat(call.atPsap().from()).isEqualTo(call.sent().from());
  }

  @Test
  void aCancelAndTheAckOfItsRefusalTellNothing() {
    start(ALLOWED);
    SipRequest sent = send(privateInvite());
    redirect("INVITE", psap.uri("north"));
    SipRequest ringing = psap.expect("INVITE");
    psap.reply(ringing, 180);
    assertFits(pcscf.expect(180), sent);
    sendAsItIs(pcscf, telling(ScriptedPeer.cancelOf(sent).edit()).build());

    assertThat(psap.expect("CANCEL").header(REASON)).isEqualTo("SIP;cause=200");
    psap.reply(ringing, 487);
    psap.expect("ACK");
    assertPsapLearntNothing();
  }

  @Test
  void theCancelOfAReinviteTellsNothing() {
    start(ALLOWED);
    SipRequest reinvite = send(privateCall().fromCaller("INVITE", 2));
    psap.reply(psap.expect("INVITE"), 180);
    pcscf.expect(180);
    sendAsItIs(pcscf, telling(ScriptedPeer.cancelOf(reinvite).edit()).build());
    psap.expect("CANCEL");
    assertPsapLearntNothing();
  }

  @Test
  void aRefusalReachesTheCallerInItsOwnNames() {
    start(ALLOWED);
    SipRequest sent = send(privateInvite());
    redirect("INVITE", psap.uri("north"));
    psap.reply(psap.expect("INVITE"), 603);
    assertFits(pcscf.expect(603), sent);
  }

  @Test
  void aRepeatedAnswerReachesTheCallerInItsOwnNames() {
    start(ALLOWED);
    Call call = privateCall();
    psap.reply(call.atPsap(), call.psapsAnswer().edit().add(Header.of("X-Copy", "2")));
    SipResponse again = (SipResponse) pcscf.expect("a copy", seen -> seen.header("X-Copy") != null);

    assertFits(again, call.sent());
    exchange(pcscf, new Call(call.sent(), again, null, null).fromCaller("BYE", 2), psap);
  }

  @Test
  void aPsapThatAnswersTooLateIsReleasedAnonymously() {
    start(ALLOWED, "psap-timeout: 100ms");
    send(privateInvite());
    redirect("INVITE", psap.uri("north"));
    SipRequest late = psap.expect("INVITE");
    defaultPsap.expect("INVITE");
    psap.reply(late, 200);
    psap.expect("BYE");
    assertPsapLearntNothing();
  }

  @Test
  void aReleaseByTheOperatorSpeaksToEachSideInItsOwnNames() {
    start(ALLOWED);
    Call call = privateCall();
    assertThat(release(call.sent())).isEqualTo(204);

    assertThat(psap.expect("BYE").from()).isEqualTo(call.atPsap().from());
    assertIsInCallersNames(pcscf.expect("BYE"), call);
    assertPsapLearntNothing();
  }

  @Test
  void aSiblingWithNoStoreCarriesOnAfterTheCallerHasMoved() {
    Service first = start(ALLOWED, "secret: shared");
    Call call = privateCall();
    String moved = "sip:alice@198.51.100.77:7000";
    SipRequest update = exchange(pcscf, call.fromCaller("UPDATE", 2).add(CONTACT, moved), psap);
    first.close();
    start(ALLOWED, "secret: shared");

    exchange(pcscf, telling(call.fromCaller("INFO", 3)), psap);
    SipRequest bye = call.fromPsap("BYE", 1).build().withUri(update.address(CONTACT).uri());
    assertThat(exchange(psap, bye.edit(), pcscf).uri()).hasToString(moved);
    assertPsapLearntNothing();
  }

  @Test
  void aStandaloneMessageKeepsItsTextAndNothingElse() {
    start(ALLOWED);
    Body body = Body.mixed(List.of(LocationTest.pidf(48.2, 16.37), Body.of("text/plain", "Help")));
    SipRequest sent = send(body.setOn(telling(request("MESSAGE", SOS)).add(PRIVACY, "id")));
    redirect("MESSAGE", psap.uri("north"));
    SipRequest arrived = psap.expect("MESSAGE");
    psap.reply(arrived, 200);

    assertThat(text(arrived)).isEqualTo("Help");
    assertFits(pcscf.expectFinal(sent), sent);
    assertPsapLearntNothing();
  }

  @Test
  void oneMessageOfAnOpenDialogCanAskForPrivacy() {
    start(ALLOWED);
    Call call = establish(invite());
    SipRequest update =
        exchange(pcscf, telling(call.fromCaller("UPDATE", 2)).add(PRIVACY, "id"), psap);
    psap.send(call.fromPsap("INFO", 1), ecscf);
    SipRequest info = pcscf.expect("INFO");
    pcscf.reply(info, telling(info.response(200)).add(PRIVACY, "header"));

    for (SipMessage screened : List.of(update, psap.expect(200))) {
      assertThat(screened.callId()).isEqualTo(call.sent().callId());
      assertThat(screened.toString()).doesNotContain("48.2", "lis.test", "4366412345", "imei:");
    }
  }

  private Editor<SipRequest> privateInvite() {
    String dialled =
        "sip:112;phone-context=0010100010000101.eps.home.test@home.test;user=dialstring";
    return telling(request("INVITE", dialled))
        .set(FROM, "\"Alice Smith\" <sip:alice@home.test>;tag=alice.1;epid=4366412345")
        .set(CALL_ID, "alice.35000000-123456@198.51.100.7")
        .set(TO, "<" + dialled + ">")
        .add(VIA, "SIP/2.0/UDP 198.51.100.7:6000;branch=z9hG4bKalice.2")
        .set(RECORD_ROUTE, "<" + pcscf.uri("alice.flow") + ";lr>")
        .add(PRIVACY, "critical; ID");
  }

  /** The LRF gives a key and a location, neither of which may pass. */
  private Call privateCall() {
    SipRequest sent = send(privateInvite());
    SipRequest query = lrf.expect("INVITE");
    lrf.reply(
        query,
        redirection(query, psap.uri("north") + "?Geolocation=http://lrf.test/1")
            .add(P_ASSERTED_IDENTITY, "<tel:+15550100>")
            .add(CONTENT_TYPE, "message/external-body;access-type=URL;URL=\"http://lrf.test/2\""));
    Call call = answer(sent, psap.expect("INVITE"));
    assertFits(call.answer(), sent);
    return call;
  }

  /** Adds all the ways that a message has of telling who sent it, and from where. */
  private static <M extends SipMessage> Editor<M> telling(Editor<M> message) {
    String instance = ";+sip.instance=\"<urn:gsma:imei:35000000-123456-0>\"";
    message.set(CONTACT, "\"Alice S\" <" + PHONE + ">" + instance + ";pub-gruu=\"sip:alice@h\"");
    """
    P-Asserted-Identity: <sip:alice@home.test>, <tel:+4366412345>
    P-Preferred-Identity: <sip:alice@home.test>
    p-access-network-info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101
    Cellular-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101
    Geolocation: <cid:here@lrf.test>, <https://lis.test/1>
    Geolocation-Routing: yes
    P-Charging-Function-Addresses: ccf=198.51.100.7
    User-Agent: Acme/9
    Server: Acme/9
    Authorization: Digest username="alice@home.test"
    Call-Info: <cid:alice@home.test>;purpose=EmergencyCallData.eCall.MSD
    b: <sip:alice@home.test>
    Refer-To: "Alice B" <sip:desk@psap.test?Replaces=alice.3%3Bto-tag%3D1>
    Event: refer;id=2;call-id="alice.3"
    Reason: SIP;cause=200;text="Alice hung up"
    Retry-After: 5 (Alice is away)
    Warning: 399 198.51.100.7 "x"
    Remote-Party-ID: <tel:+4366412345>
    X-Vendor-Imei: 35000000-123456-0
    """
        .lines()
        .map(line -> line.split(": ", 2))
        .forEach(field -> message.add(Header.of(field[0], field[1])));
    return TELLING_BODY.setOn(message);
  }

  private void assertPsapLearntNothing() {
    assertThat(psap.history()).isNotEmpty();
    for (SipMessage message : psap.history()) {
      assertThat(message.toString().toLowerCase(Locale.ROOT))
          .doesNotContain(SECRETS)
          .doesNotContain(pcscf.hostPort());
    }
  }

  private static void assertFits(SipResponse response, SipRequest request) {
    assertThat(response.callId()).isEqualTo(request.callId());
    assertThat(response.from()).isEqualTo(request.from());
    assertThat(response.to()).startsWith(request.to());
    assertThat(response.via().branch()).isEqualTo(request.via().branch());
    assertThat(response.values(VIA)).hasSameSizeAs(request.values(VIA));
  }

  private static void assertIsInCallersNames(SipRequest request, Call call) {
    assertThat(request.uri()).hasToString(PHONE);
    assertThat(request.callId()).isEqualTo(call.sent().callId());
    assertThat(request.from()).isEqualTo(call.answer().to());
    assertThat(request.to()).isEqualTo(call.sent().from());
    assertThat(request.values(ROUTE)).isEqualTo(call.sent().values(RECORD_ROUTE));
  }
}
