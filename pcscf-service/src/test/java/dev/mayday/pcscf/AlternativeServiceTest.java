package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.ROAMER;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.CONTENT_TYPE;
import static dev.mayday.sip.message.HeaderName.MAYDAY_EXPLAIN;
import static dev.mayday.sip.message.HeaderName.MAYDAY_EXPLANATION;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.P_ACCESS_NETWORK_INFO;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.RETRY_AFTER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.ims.AlternativeService;
import dev.mayday.mime.Body;
import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Schemas;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The 380: TS 24.229 5.2.10.4 step 0, 5.2.10.5 and 7.6. */
class AlternativeServiceTest {
  @RegisterExtension final Network net = new Network();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "enabled: false | tel:112 | disabled",
        "accept-urns: false | urn:service:sos | urn",
        "services: ['urn:service:sos.fire'] | urn:service:sos.police | service",
        "refuse-access: [3gpp-e-utran] | tel:112 | access",
        "refuse-cells: ['00102'] | tel:112 | cell",
      })
  void anEmergencyThatPolicyDoesNotServeGets380(String policy, String target, String cause) {
    net.start("emergency: {" + policy + "}");
    String access = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010200010000101";
    SipResponse answer = net.answerTo(net.invite(target).add(P_ACCESS_NETWORK_INFO, access));
    assertThat(answer.status()).isEqualTo(380);
    assertThat(answer.header(CONTENT_TYPE)).isEqualTo("application/3gpp-ims+xml");
    assertThat(AlternativeService.of(answer).reason())
        .isEqualTo("Use another way to make this emergency call");
    assertThat(net.ecscf.history()).isEmpty();
    assertThat(net.get("/metrics"))
        .contains("mayday_alternative_service_total{cause=\"" + cause + "\"} 1")
        .contains("mayday_emergency_calls_total{outcome=\"alternative_service\"} 1");
  }

  @Test
  void whatPolicyDoesNotNameIsServed() {
    net.start(
        "emergency: {services: ['urn:service:sos.fire'], refuse-access: [IEEE-802.11],"
            + " refuse-cells: ['00102']}");
    String access = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101";
    for (String urn : List.of("urn:service:sos.fire.forest", "urn:service:test.sos.fire")) {
      assertThat(net.forwarded(net.invite(urn).add(P_ACCESS_NETWORK_INFO, access)).uri())
          .hasToString(urn);
    }
  }

  @Test
  void aNetworkThatTakesNoUrnsStillTakesNumbers() {
    net.start("emergency: {accept-urns: false}");
    assertThat(net.forwarded(net.invite("tel:112")).uri()).hasToString(SOS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "elements"})
  void bothBodiesAreValidWhateverTheReasonHolds(String form) {
    String reason = "\"</reason> & ]]> <!-- \\0 \\e \\uFFFF \\\" ü \\U0001F691 \\r\\n end\"";
    net.start("emergency: {enabled: false, xml: %s, reason: %s}".formatted(form, reason));
    for (String target : List.of(SOS, "tel:112")) {
      SipResponse answer = net.answerTo(net.invite(target));
      assertThat(AlternativeService.of(answer).reason())
          .startsWith("</reason> & ]]> <!--")
          .contains("ü", Character.toString(0x1F691));
      assertThat(Body.of(answer).text())
          .contains(form.equals("text") ? "<type>emergency</type>" : "<type><emergency/></type>");
      Schemas.assertValid("3gpp/" + form + ".xsd", answer.body());
    }
  }

  @Test
  void aRoamingUserIsSentToRegisterForEmergencyAndIsThenServed() {
    net.start();
    String path = net.register(ROAMER).header(PATH);
    SipResponse answer = net.answerTo(net.invite(SOS + ".fire"));
    assertThat(answer.status()).isEqualTo(380);
    assertThat(answer.values(P_ASSERTED_IDENTITY)).containsExactly(path);
    assertThat(answer.header(CONTACT)).isEqualTo("<urn:service:sos.fire>");
    assertThat(AlternativeService.of(answer).emergencyRegistration()).isTrue();

    net.register(ROAMER, net.sosContact(), 600);
    assertThat(net.forwarded(net.invite(SOS)).values(P_ASSERTED_IDENTITY))
        .containsExactly("<" + ROAMER + ">", "<tel:+15550101>");
  }

  @Test
  void aPhoneThatSentANumberLearnsItsServiceAndGetsNoAction() {
    net.start();
    net.register(ROAMER);
    SipResponse answer = net.answerTo(net.invite("sip:112@visited.test"));
    assertThat(answer.header(CONTACT)).isEqualTo("<" + SOS + ">");
    assertThat(AlternativeService.of(answer).emergencyRegistration()).isFalse();
  }

  @Test
  void aCallThatNoEcscfTakesGets380WithItsReasonsOnRequest() {
    net.start();
    SipRequest sent = net.send(net.invite(SOS).add(MAYDAY_EXPLAIN, "yes"));
    net.ecscf.reply(receivedBy(net.ecscf, sent), 503);
    SipRequest last = receivedBy(net.sibling, sent);
    net.sibling.reply(last, last.response(480).add(MAYDAY_EXPLANATION, "psap;text=\"Silent\""));
    SipResponse answer = net.phone.expectFinal(sent);
    assertThat(answer.status()).isEqualTo(380);
    assertThat(answer.toString()).contains("psap;text=\"Silent\"", "No E-CSCF took the request");
  }

  @Test
  void aLoneSilentEcscfCostsOneTimeoutAndThenA380() {
    net.start("ecscfs: ['%s']".formatted(net.ecscf.uri("")), "ecscf-timeout: 100ms");
    SipResponse answer = net.answerTo(net.invite(SOS));
    assertThat(answer.status()).isEqualTo(380);
    assertThat(answer.has(MAYDAY_EXPLANATION)).isFalse();
  }

  @Test
  void aPcscfThatCanTakeNoMoreAnswers380Or503AndServesCallsInProgress() {
    net.start();
    String path = net.register(ALICE).header(PATH);
    Call call = net.call(net.invite(SOS));
    net.pcscf.node().drain();
    SipResponse emergency = net.answerTo(net.invite(SOS));
    assertThat(emergency.status()).isEqualTo(380);
    assertThat(emergency.header(P_ASSERTED_IDENTITY)).isEqualTo(path);
    SipResponse ordinary = net.answerTo(net.invite("sip:bob@lab.test"));
    assertThat(ordinary.status()).isEqualTo(503);
    assertThat(ordinary.has(RETRY_AFTER)).isTrue();
    assertThat(net.forwarded(call.fromCaller("BYE", 2)).method()).isEqualTo("BYE");
  }
}
