package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.AUTHORIZATION;
import static dev.mayday.sip.message.HeaderName.CONTENT_TYPE;
import static dev.mayday.sip.message.HeaderName.PRIVACY;
import static dev.mayday.sip.message.HeaderName.PROXY_REQUIRE;
import static dev.mayday.sip.message.HeaderName.P_ACCESS_NETWORK_INFO;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_SERVICE;
import static dev.mayday.sip.message.HeaderName.P_CHARGING_FUNCTION_ADDRESSES;
import static dev.mayday.sip.message.HeaderName.P_CHARGING_VECTOR;
import static dev.mayday.sip.message.HeaderName.P_EARLY_MEDIA;
import static dev.mayday.sip.message.HeaderName.P_SERVED_USER;
import static dev.mayday.sip.message.HeaderName.REQUIRE;
import static dev.mayday.sip.message.HeaderName.RESOURCE_PRIORITY;
import static dev.mayday.sip.message.HeaderName.SECURITY_CLIENT;
import static dev.mayday.sip.message.HeaderName.SECURITY_VERIFY;
import static dev.mayday.sip.message.HeaderName.WWW_AUTHENTICATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.ims.AlternativeService;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What does not cross between phones and the network. */
class TrustBoundaryTest {
  private static final String CELL = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101";

  @RegisterExtension final Network net = new Network();

  @BeforeEach
  void start() {
    net.start();
  }

  private static <M extends SipMessage> Editor<M> withClaims(Editor<M> message) {
    return message
        .add(Header.of("p-asserted-IDENTITY", "<sip:claim@lab.test>"))
        .add(P_ASSERTED_SERVICE, "urn:claim")
        .add(P_CHARGING_VECTOR, "icid-value=claim")
        .add(P_CHARGING_FUNCTION_ADDRESSES, "ccf=claim")
        .add(RESOURCE_PRIORITY, "claim.0")
        .add(P_SERVED_USER, "<sip:claim@lab.test>")
        .add(P_EARLY_MEDIA, "sendrecv, claim")
        .add(Header.of("P-Private-Network-Indication", "claim.test"))
        .add(P_ACCESS_NETWORK_INFO, "3GPP-NR;x=claim; Network-Provided, " + CELL);
  }

  @Test
  void aPhonesClaimsAreDroppedFromEveryRequestAndResponse() {
    Call call = net.call(withClaims(net.invite(SOS)));
    SipRequest ack = net.forwarded(withClaims(call.fromCaller("ACK", 1)));
    SipRequest info = net.forwarded(withClaims(call.fromCaller("INFO", 2)));
    SipRequest update = net.ecscf.send(call.fromCallee("UPDATE", 1), net.core);
    SipRequest arrived = receivedBy(net.phone, update);
    net.phone.reply(arrived, withClaims(arrived.response(200)));
    for (SipMessage message : List.of(call.invite(), ack, info, net.ecscf.expectFinal(update))) {
      assertThat(message.toString()).doesNotContain("claim");
      assertThat(message.values(P_ACCESS_NETWORK_INFO)).containsExactly(CELL);
    }
  }

  @Test
  void aStrayQuoteHidesNoClaim() {
    SipRequest invite =
        net.forwarded(
            net.invite(SOS)
                .add(P_ACCESS_NETWORK_INFO, "3GPP-NR;x=\";network-provided")
                .add(AUTHORIZATION, "Digest username=\"a\", x=<, integrity-protected=yes"));
    assertThat(invite.toString()).doesNotContain("network-provided", "=yes");
  }

  @Test
  void chargingHeadersNeverReachAPhone() {
    SipRequest invite = net.forwarded(net.invite(SOS));
    SipResponse sent = net.ecscf.reply(invite, withClaims(net.ecscf.response(invite, 200)));
    Call call = new Call(invite, sent, net.phone.expect(200));
    net.ecscf.send(withClaims(call.fromCallee("BYE", 1)), net.core);
    for (SipMessage message : List.of(call.received(), net.phone.expect("BYE"))) {
      assertThat(message.toString()).doesNotContain("P-Charging", "P-Access-Network-Info");
      assertThat(message.header(P_ASSERTED_IDENTITY)).isEqualTo("<sip:claim@lab.test>");
    }
  }

  @Test
  void anIdentityUnderPrivacyDoesNotReachAPhone() {
    SipRequest invite = net.forwarded(net.invite(SOS));
    net.ecscf.reply(invite, withClaims(net.ecscf.response(invite, 200)).add(PRIVACY, "user; ID"));
    assertThat(net.phone.expect(200).has(P_ASSERTED_IDENTITY)).isFalse();
  }

  @Test
  void securityAgreementIsRemovedAndNeverCostsA420() {
    SipRequest invite =
        net.forwarded(
            net.invite(SOS)
                .add(REQUIRE, "precondition, Sec-Agree")
                .add(PROXY_REQUIRE, "sec-agree")
                .add(SECURITY_CLIENT, "ipsec-3gpp;alg=hmac-sha-1-96")
                .add(SECURITY_VERIFY, "ipsec-3gpp;alg=hmac-sha-1-96"));
    assertThat(invite.values(REQUIRE)).containsExactly("precondition");
    assertThat(invite.toString()).doesNotContain("Proxy-Require", "Security-");
  }

  @Test
  void locationPrivacyAndServiceHeadersPassUnchanged() {
    List<Header> headers =
        List.of(
            Header.of("geolocation", "<cid:a%40b>;inserted-by=x , <https://lis.test/1>"),
            Header.of("Geolocation-Routing", "no"),
            Header.of("Privacy", "id;user"),
            Header.of("P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mmtel"),
            Header.of("P-Early-Media", "supported"),
            Header.of("Permission-Missing", "<sip:a@lab.test>"),
            Header.of("P-Debug-ID", "A076D1"));
    Editor<SipRequest> invite = net.invite(SOS);
    headers.forEach(invite::add);
    assertThat(net.forwarded(invite).toString())
        .contains(headers.stream().map(Header::toString).toList());
  }

  @Test
  void theImsBodyNeverGoesOnTowardsAPsap() {
    Body body =
        Body.of(MediaType.SDP, "v=0").with(Body.of(AlternativeService.MEDIA_TYPE, "<ims-3gpp/>"));
    SipRequest invite = net.forwarded(body.setOn(net.invite(SOS)));
    assertThat(invite.header(CONTENT_TYPE)).isEqualTo(MediaType.SDP);
    assertThat(invite.body()).asString(UTF_8).isEqualTo("v=0");
  }

  @Test
  void aPhoneCannotClaimProtectionNorLearnTheKeysOfAChallenge() {
    SipRequest sent =
        net.send(
            net.registerRequest(ALICE, net.phone.contact())
                .add(AUTHORIZATION, "Digest integrity-protected=\"yes\", username=\"a,b\""));
    SipRequest register = receivedBy(net.home, sent);
    assertThat(register.header(AUTHORIZATION))
        .isEqualTo("Digest integrity-protected=\"no\", username=\"a,b\"");
    net.home.reply(
        register,
        register.response(401).add(WWW_AUTHENTICATE, "Digest nonce=\"n\", ck=\"1\", ik=\"2\""));
    assertThat(net.phone.expect(401).header(WWW_AUTHENTICATE)).isEqualTo("Digest nonce=\"n\"");
  }
}
