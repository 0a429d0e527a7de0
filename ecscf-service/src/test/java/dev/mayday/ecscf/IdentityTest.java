package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_CHARGING_VECTOR;
import static dev.mayday.sip.message.HeaderName.P_PREFERRED_IDENTITY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import org.junit.jupiter.api.Test;

class IdentityTest extends Network {
  private static final String IMEI = "urn:gsma:imei:35000000-123456-0";

  @Test
  void theReferenceKeyReplacesEveryAssertedIdentityForEveryPsap() {
    start("callback-prefix: '911'");
    send(
        fromDevice()
            .add(P_ASSERTED_IDENTITY, "<sip:alice@lab.test>")
            .add(P_ASSERTED_IDENTITY, "<tel:+4366412345>"));
    redirectWithKey();
    SipRequest first = psap.expect("INVITE");
    psap.reply(first, 486);

    assertThat(first.values(P_ASSERTED_IDENTITY)).containsExactly("<tel:+15550100>");
    assertThat(defaultPsap.expect("INVITE").values(P_ASSERTED_IDENTITY))
        .containsExactly("<tel:+15550100>");
  }

  @Test
  void withoutAKeyTheAssertedIdentitiesStay() {
    start("callback-prefix: '911'");
    Call call = establish(fromDevice().add(P_ASSERTED_IDENTITY, "<sip:a@lab.test>, <tel:+431>"));
    assertThat(call.atPsap().values(P_ASSERTED_IDENTITY))
        .containsExactly("<sip:a@lab.test>", "<tel:+431>");
  }

  @Test
  void aCallerWithNoAssertedIdentityGetsACallbackNumberFromItsImei() {
    start("callback-prefix: '911'");
    assertThat(establish(fromDevice()).atPsap().values(P_ASSERTED_IDENTITY))
        .containsExactly("<tel:9111234560>");

    send(request("MESSAGE", SOS).remove(CONTACT).add(P_PREFERRED_IDENTITY, "<" + IMEI + ">"));
    redirect("MESSAGE", psap.uri("north"));
    assertThat(psap.expect("MESSAGE").values(P_ASSERTED_IDENTITY))
        .containsExactly("<tel:9111234560>");
  }

  @Test
  void aKeyComesBeforeACallbackNumberAndNoImeiGivesNone() {
    start("callback-prefix: '911'");
    send(fromDevice());
    redirectWithKey();
    assertThat(psap.expect("INVITE").values(P_ASSERTED_IDENTITY))
        .containsExactly("<tel:+15550100>");
    assertThat(establish(invite()).atPsap().has(P_ASSERTED_IDENTITY)).isFalse();
  }

  @Test
  void withoutAPrefixThereIsNoCallbackNumber() {
    start();
    assertThat(establish(fromDevice()).atPsap().has(P_ASSERTED_IDENTITY)).isFalse();
  }

  @Test
  void provisionalAndSuccessfulResponsesAssertTheEmergencyNumber() {
    start("emergency-number: '911'");
    send(invite());
    redirect("INVITE", psap.uri("north"));
    SipRequest arrived = psap.expect("INVITE");
    for (int status : new int[] {180, 200}) {
      psap.reply(arrived, psap.response(arrived, status).add(P_ASSERTED_IDENTITY, "<tel:+431>"));
      assertThat(pcscf.expect(status).values(P_ASSERTED_IDENTITY)).containsExactly("<tel:911>");
    }
  }

  @Test
  void ioisAreRemovedFromResponsesAndTheTermIoiIsInTheCallsRecord() {
    start();
    send(invite());
    SipRequest query = lrf.expect("INVITE");
    String fromLrf = "icid-value=abc;orig-ioi=\"Type 3 lab.test\";term-ioi=\"Type 3 lrf.test\"";
    lrf.reply(query, redirection(query, psap.uri("north")).add(P_CHARGING_VECTOR, fromLrf));
    SipRequest arrived = psap.expect("INVITE");
    psap.reply(
        arrived, psap.response(arrived, 200).add(P_CHARGING_VECTOR, "icid-value=abc; Orig-IOI=x"));

    assertThat(arrived.header(P_CHARGING_VECTOR)).isEqualTo("icid-value=abc");
    assertThat(pcscf.expect(200).header(P_CHARGING_VECTOR)).isEqualTo("icid-value=abc");
    Await.until(
        "the record has the IOI",
        () -> Http.get(http() + "/calls").body().contains("Type 3 lrf.test"));
  }

  @Test
  void aForwardedRefusalHasNoIoisEither() {
    start();
    SipRequest sent = send(invite());
    redirect("INVITE", psap.uri("north"));
    SipRequest arrived = psap.expect("INVITE");
    psap.reply(arrived, psap.response(arrived, 603).add(P_CHARGING_VECTOR, "term-ioi=psap.test"));

    SipResponse refusal = pcscf.expectFinal(sent);
    assertThat(refusal.has(P_CHARGING_VECTOR)).isFalse();
    assertThat(refusal.has(P_ASSERTED_IDENTITY)).isFalse();
  }

  private Editor<SipRequest> fromDevice() {
    return invite().set(CONTACT, "<sip:127.0.0.9;sos>;+sip.instance=\"<" + IMEI + ">\"");
  }

  private void redirectWithKey() {
    SipRequest query = lrf.expect("INVITE");
    lrf.reply(
        query, redirection(query, psap.uri("north")).add(P_ASSERTED_IDENTITY, "<tel:+15550100>"));
  }
}
