package dev.mayday.ims;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.testing.Messages;
import java.util.List;
import org.junit.jupiter.api.Test;

class PrivacyTest {
  private static final String OFFER =
      """
      v=0
      o=- 1 7 IN IP4 0.0.0.0
      s=-
      c=IN IP4 192.0.2.1
      t=0 0
      m=audio 4000 RTP/AVP 96
      b=AS:41
      a=rtpmap:96 AMR-WB/16000
      a=curr:qos local none
      a=sendrecv
      """
          .replace("\n", "\r\n");
  private static final String LOCATION =
      "<presence xmlns=\"urn:ietf:params:xml:ns:pidf\"><pos>48.2 16.3</pos></presence>";
  private static final Body SDP = Body.of(MediaType.SDP, OFFER);
  private static final Body PIDF = Body.of(MediaType.PIDF, LOCATION);

  @Test
  void anyLevelThatHidesSomethingAsksForPrivacy() {
    assertThat(List.of("id", "ID", "critical ; user", "header, session", "history;id"))
        .allMatch(PrivacyTest::asksForPrivacy);
    assertThat(List.of("none", "critical", "history", "idle", ""))
        .noneMatch(PrivacyTest::asksForPrivacy);
  }

  @Test
  void whatTheSessionNeedsPassesAndAnUnknownHeaderDoesNot() {
    SipRequest request =
        Messages.request("INVITE", "urn:service:sos")
            .add(Header.of("k", "100rel, timer"))
            .add(Header.of("min-se", "90"))
            .add(Header.of("X-Next-Years-Header", "alice"))
            .add(HeaderName.PROXY_REQUIRE, "privacy")
            .add(HeaderName.CONTACT, "Alice <sip:192.0.2.1>;text;video=\"alice\";+sip.instance=x")
            .build();
    SipRequest screened = Privacy.screen(request).build();

    assertThat(screened.toString()).contains("k: 100rel, timer", "min-se: 90");
    assertThat(screened.toString()).doesNotContain("lice", "privacy");
    assertThat(screened.header(HeaderName.CONTACT)).isEqualTo("<sip:192.0.2.1>;text");
  }

  @Test
  void aSessionDescriptionKeepsItsMediaAndVersionAndLosesItsAuthor() {
    String telling =
        OFFER
            .replace("o=- 1 7 IN IP4 0.0.0.0", "o=Alice Smith 4366412345 7 IN IP6 2001:db8::1")
            .replace("s=-", "s=Alice\r\nu=http://alice.test")
            .replace("\r\n", "\n");
    assertThat(PrivateBody.of(Body.of(MediaType.SDP, telling + "a=x-imei:35\n")).text())
        .isEqualTo(OFFER);
  }

  @Test
  void severalRemainingPartsStayAMultipartWithoutTheirOwnHeaders() {
    Body text = Body.of("text/plain;charset=UTF-8;name=alice", "Hilfe").withHeader("X-By", "alice");
    Body screened = PrivateBody.of(Body.mixed(List.of(PIDF, Body.mixed(List.of(SDP, PIDF, text)))));

    assertThat(screened.parts()).extracting(Body::text).containsExactly(OFFER, "Hilfe");
    assertThat(screened.text()).doesNotContain("alice").contains("charset=UTF-8");
  }

  @Test
  void aBrokenMultipartGivesUpItsOfferAndNothingElse() {
    Body both = Body.mixed(List.of(PIDF, SDP, PIDF));
    Body deep = both;
    for (int i = 0; i < Body.MAX_DEPTH; i++) {
      deep = Body.mixed(List.of(deep, PIDF));
    }
    for (Body broken :
        List.of(
            Body.of("multipart/mixed", both.bytes()),
            Body.of("multipart/mixed;boundary=wrong", both.bytes()),
            Body.of(MediaType.SDP, both.bytes()),
            Body.of(MediaType.SDP, OFFER + LOCATION),
            deep)) {
      Body screened = PrivateBody.of(broken);
      assertThat(screened.text()).isEqualTo(OFFER);
      assertThat(screened.type().name()).isEqualTo(MediaType.SDP);
    }
  }

  @Test
  void aBodyThatCouldHoldAPositionOrANameGoes() {
    for (Body body :
        List.of(
            PIDF,
            Body.of("text/plain", LOCATION),
            Body.of("text/plain", "packed").withHeader("Content-Encoding", "gzip"),
            Body.of("application/EmergencyCallData.eCall.MSD", new byte[] {2, 36}),
            Body.of("application/EmergencyCallData.SubscriberInfo+xml", "<x/>"),
            Body.of("image/jpeg", "Exif"),
            Body.of("message/sipfrag", "From: <sip:alice@home.test>"),
            Body.of("message/cpim", "From: a\r\n\r\nContent-Type: text/vcard\r\n\r\nalice"))) {
      assertThat(PrivateBody.of(body).isEmpty()).as(body.text()).isTrue();
    }
  }

  @Test
  void envelopesGiveUpTheirContentAndNotTheirSender() {
    String cpim = "From: <sip:alice@home.test>\r\n\r\ncontent-type: text/plain\r\n\r\nHülfe";
    String fragment = "SIP/2.0 200 Alice is fine\r\nFrom: <sip:alice@home.test>\r\n";

    assertThat(PrivateBody.of(Body.of("Message/CPIM", cpim)).text()).isEqualTo("Hülfe");
    assertThat(PrivateBody.of(Body.of("message/sipfrag", fragment)).text())
        .isEqualTo("SIP/2.0 200 OK\r\n");
  }

  @Test
  void aPseudonymIsReadOnlyWithItsSecretAndInItsScope() {
    Pseudonyms ours = new Pseudonyms("ours".getBytes(UTF_8));
    String pseudonym = ours.callId("alice@192.0.2.1");

    assertThat(new Pseudonyms("ours".getBytes(UTF_8)).callersCallId(pseudonym))
        .isEqualTo("alice@192.0.2.1");
    assertThat(new Pseudonyms("theirs".getBytes(UTF_8)).reveal(pseudonym, "")).isNull();
    assertThat(ours.reveal(pseudonym, "another call")).isNull();
    assertThat(ours.conceal("sip:alice", "one")).isNotEqualTo(ours.conceal("sip:alice", "two"));
    assertThat(List.of("plain", "anonymous-", "anonymous-%%", "anonymous-AAAA"))
        .allMatch(callId -> ours.callersCallId(callId).equals(callId));
  }

  private static boolean asksForPrivacy(String value) {
    return Privacy.isRequestedBy(
        Messages.request("INVITE", "urn:service:sos").add(HeaderName.PRIVACY, value).build());
  }
}
