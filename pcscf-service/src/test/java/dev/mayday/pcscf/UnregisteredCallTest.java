package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.PRIORITY;
import static dev.mayday.sip.message.HeaderName.P_ACCESS_NETWORK_INFO;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_CHARGING_VECTOR;
import static dev.mayday.sip.message.HeaderName.P_PREFERRED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.VIA;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.ims.ChargingVector;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Messages;
import dev.mayday.testing.Ports;
import dev.mayday.testing.ScriptedPeer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** TS 24.229 5.2.10.1 and 5.2.10.2. */
class UnregisteredCallTest {
  @RegisterExtension final Network net = new Network();

  @Test
  void aNumberGoesToAnEcscfAsItsUrnWhateverTheRoute() {
    net.start();
    SipRequest invite =
        net.forwarded(
            net.invite("tel:1-1-2;phone-context=+43")
                .add(ROUTE, "<sip:127.0.0.1:%d;lr>".formatted(net.access.getPort()))
                .add(ROUTE, "<" + net.home.uri("") + ";lr>")
                .add(P_PREFERRED_IDENTITY, "<sip:imei@lab.test>"));
    assertThat(invite.uri()).hasToString(SOS);
    assertThat(invite.to()).isEqualTo("<tel:1-1-2;phone-context=+43>");
    assertThat(invite.values(ROUTE)).containsExactly("<" + net.ecscf.uri("") + ";lr>");
    assertThat(invite.header(CONTACT)).isEqualTo(net.sosContact());
    assertThat(invite.header(P_PREFERRED_IDENTITY)).isEqualTo("<sip:imei@lab.test>");
    assertThat(invite.has(P_ASSERTED_IDENTITY)).isFalse();
    assertThat(ChargingVector.of(invite).icid())
        .isNotEmpty()
        .isNotEqualTo(ChargingVector.of(net.forwarded(net.invite(SOS))).icid());
  }

  @Test
  void urnsPassAsReceivedAndAliasesInTheirStandardSpelling() {
    net.start("emergency: {identifiers: {'122': 'urn:service:sos.fire'}}");
    Map.of(
            "URN:service:SOS.country-specific.at.140", "URN:service:SOS.country-specific.at.140",
            "urn:service:test.sos", "urn:service:test.sos",
            "urn:emergency:service:sos", SOS,
            "sip:122@lab.test;user=dialstring", "urn:service:sos.fire")
        .forEach(
            (dialled, sent) ->
                assertThat(net.forwarded(net.invite(dialled)).uri()).hasToString(sent));
  }

  @Test
  void aNumberStaysWhenMappingIsOff() {
    net.start("emergency: {map-to-urn: false}");
    assertThat(net.forwarded(net.invite("tel:112")).uri()).hasToString("tel:112");
  }

  @Test
  void standaloneAndUnknownRequestsAreEmergenciesTooAndKeepTheirBytes() {
    net.start();
    byte[] binary = {0, -1, '\r', '\n', '-', '-', 7};
    for (String method : List.of("MESSAGE", "ECALL")) {
      SipRequest request =
          net.forwarded(
              Messages.request(method, SOS).add(Header.of("X-Own", "1")).body("a/b", binary));
      assertThat(request.body()).isEqualTo(binary);
      assertThat(request.header("X-Own")).isEqualTo("1");
      net.ecscf.reply(request, 202);
      assertThat(net.phone.expect(202).callId()).isEqualTo(request.callId());
    }
  }

  @Test
  void aMalformedContactOrBodyDoesNotStopTheCall() {
    net.start();
    SipRequest invite =
        net.forwarded(
            net.invite(SOS)
                .set(CONTACT, "<sip:broken")
                .add(P_ACCESS_NETWORK_INFO, ";;\"")
                .body("multipart/mixed;boundary=b", "no parts".getBytes(UTF_8)));
    assertThat(invite.body()).asString(UTF_8).isEqualTo("no parts");
    net.ecscf.reply(invite, 200);
    net.phone.expect(200);
  }

  @Test
  void aContactThatHasSosKeepsItsBytes() {
    net.start();
    String contact = "Me <sip:10.0.0.1;SOS;ob>;+sip.instance=\"<urn:gsma:imei:35000000-123456-0>\"";
    assertThat(net.forwarded(net.invite(SOS).set(CONTACT, contact)).header(CONTACT))
        .isEqualTo(contact);
  }

  @Test
  void aViaKeepGetsItsValueInTheResponse() {
    net.start("keep-alive: 40s");
    String via = "SIP/2.0/UDP 10.0.0.1:5060;branch=z9hG4bKkeep;rport;keep";
    SipRequest sent = net.invite(SOS).push(VIA, via).build();
    net.phone.sendBytes(sent.toBytes(), net.access, Protocol.UDP);
    assertThat(net.answer(sent).received().via().parameters().get("keep")).isEqualTo("40");
    assertThat(net.call(net.invite(SOS)).received().via().parameters().has("keep")).isFalse();
  }

  @Test
  void anyOtherRequestGets403WhateverItsPriority() {
    net.start();
    assertThat(net.answerTo(net.invite("tel:1120").add(PRIORITY, "emergency")).status())
        .isEqualTo(403);
    assertThat(net.answerTo(Messages.request("MESSAGE", ALICE)).status()).isEqualTo(403);
    assertThat(net.get("/metrics")).contains("mayday_forbidden_total{cause=\"unregistered\"} 2");
  }

  @Test
  void whereUnregisteredCallersAreIgnoredOnlyRegisteredOnesAreAnswered() {
    net.start("emergency: {unregistered: ignore}");
    SipRequest ignored = net.send(net.invite(SOS));
    net.register(ALICE);
    assertThat(net.call(net.invite(SOS)).received().status()).isEqualTo(200);
    assertThat(net.phone.history()).noneMatch(it -> it.callId().equals(ignored.callId()));
    assertThat(net.ecscf.history()).noneMatch(it -> it.callId().equals(ignored.callId()));
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 480, 503})
  void theseResponsesMoveTheRequestToTheNextEcscf(int status) {
    net.start();
    SipRequest first = net.forwarded(net.invite(SOS));
    net.ecscf.reply(first, status);
    SipRequest second = net.sibling.expect("INVITE");
    assertThat(second.values(ROUTE)).containsExactly("<" + net.sibling.uri("") + ";lr>");
    assertThat(second.header(P_CHARGING_VECTOR)).isEqualTo(first.header(P_CHARGING_VECTOR));
    net.sibling.reply(second, 200);
    net.phone.expect(200);
    net.settle();
    assertThat(net.get("/metrics"))
        .contains("mayday_failovers_total{hop=\"ecscf\"} 1")
        .contains("mayday_emergency_calls_total{outcome=\"answered\"} 1")
        .contains("mayday_call_setup_seconds_count 1");
  }

  @Test
  void aSilentEcscfAndAnUnreachableOneArePassedOver() {
    String refusing = "sip:127.0.0.1:" + Ports.free() + ";transport=tcp";
    net.start(
        "ecscf-timeout: 300ms",
        "ecscfs: ['%s', '%s', '%s']".formatted(refusing, net.ecscf.uri(""), net.sibling.uri("")));
    SipRequest sent = net.send(net.invite(SOS));
    receivedBy(net.ecscf, sent);
    assertThat(receivedBy(net.sibling, sent).uri()).hasToString(SOS);
  }

  @Test
  void anyOtherRefusalGoesBackToThePhone() {
    net.start();
    net.ecscf.reply(net.forwarded(net.invite(SOS)), 486);
    net.phone.expect(486);
    assertThat(net.sibling.history()).isEmpty();
  }

  @Test
  void theCallersCancelReachesTheEcscfAndEndsTheSearch() {
    net.start();
    SipRequest sent = net.send(net.invite(SOS));
    net.ecscf.reply(receivedBy(net.ecscf, sent), 180);
    net.phone.expect(180);
    net.phone.sendBytes(ScriptedPeer.cancelOf(sent).toBytes(), net.access, Protocol.UDP);
    net.ecscf.expect("CANCEL");
    assertThat(net.phone.expectFinal(sent).status()).isEqualTo(487);
    net.settle();
    assertThat(net.get("/metrics"))
        .contains("mayday_emergency_calls_total{outcome=\"cancelled\"} 1");
    assertThat(net.sibling.history()).isEmpty();
  }
}
