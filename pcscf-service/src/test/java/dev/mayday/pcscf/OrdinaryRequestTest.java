package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.ROAMER;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.PRIORITY;
import static dev.mayday.sip.message.HeaderName.PROXY_REQUIRE;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_CALLED_PARTY_ID;
import static dev.mayday.sip.message.HeaderName.P_CHARGING_VECTOR;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.UNSUPPORTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Messages;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** TS 24.229 5.2.6: requests between a registered phone and its home network. */
class OrdinaryRequestTest {
  @RegisterExtension final Network net = new Network();

  @BeforeEach
  void start() {
    net.start();
  }

  @Test
  void aRequestFollowsTheServiceRouteAndNotThePhonesOwn() {
    net.register(ROAMER);
    SipRequest sent =
        net.send(net.invite("sip:bob@lab.test").add(ROUTE, "<" + net.ecscf.uri("") + ";lr>"));
    SipRequest invite = receivedBy(net.home, sent);
    assertThat(invite.values(ROUTE)).containsExactly("<" + net.home.uri("orig") + ";lr>");
    assertThat(invite.firstValue(P_ASSERTED_IDENTITY)).isEqualTo("<" + ROAMER + ">");
    assertThat(invite.header(CONTACT)).isEqualTo(net.phone.contact());
    Call call = new Call(invite, net.home.reply(invite, 200), net.phone.expectFinal(sent));
    net.send(call.fromCaller("BYE", 2));
    assertThat(net.home.expect("BYE").callId()).isEqualTo(sent.callId());
  }

  @Test
  void anExtensionThatProxiesMustKnowGets420ExceptInAnEmergency() {
    net.register(ALICE);
    SipResponse answer =
        net.answerTo(Messages.request("PUBLISH", ALICE).add(PROXY_REQUIRE, "sec-agree, magic"));
    assertThat(answer.values(UNSUPPORTED)).containsExactly("magic");
    assertThat(net.forwarded(net.invite(SOS).add(PROXY_REQUIRE, "magic")).uri()).hasToString(SOS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ";sos"})
  void aCallbackReachesThePhoneByPathWhateverItsContact(String kind) {
    String contact = "sip:alice@127.0.0.9:9" + kind;
    String path = net.register(ALICE, "<" + contact + ">", 600).header(PATH);
    SipRequest sent =
        net.home.send(
            Messages.request("INVITE", contact)
                .add(ROUTE, path)
                .add(CONTACT, net.home.contact())
                .add(PRIORITY, "psap-callback")
                .add(P_CALLED_PARTY_ID, "<sip:work@lab.test>")
                .add(P_CHARGING_VECTOR, "icid-value=1"),
            net.core);
    SipRequest invite = receivedBy(net.phone, sent);
    assertThat(invite.header(PRIORITY)).isEqualTo("psap-callback");
    assertThat(invite.header(P_CALLED_PARTY_ID)).isEqualTo("<sip:work@lab.test>");
    assertThat(invite.has(ROUTE) || invite.has(P_CHARGING_VECTOR)).isFalse();

    SipResponse ok =
        net.phone.reply(
            invite, net.phone.response(invite, 200).add(P_ASSERTED_IDENTITY, "<tel:1>"));
    Call call = new Call(invite, ok, net.home.expectFinal(sent));
    assertThat(call.received().values(P_ASSERTED_IDENTITY))
        .containsExactly("<sip:work@lab.test>", "<tel:+15550102>");
    net.home.send(call.fromCaller("ACK", 1), net.core);
    net.phone.expect("ACK");
    net.send(call.fromCallee("BYE", 1));
    net.home.expect("BYE");
  }

  @Test
  void aRequestForAPhoneThatIsNoLongerRegisteredGets480() {
    String path = net.register(ALICE).header(PATH);
    net.register(ALICE, net.phone.contact(), 0);
    SipRequest sent = net.home.send(net.invite(net.phone.uri("peer")).add(ROUTE, path), net.core);
    assertThat(net.home.expectFinal(sent).status()).isEqualTo(480);
  }

  @Test
  void aPhoneCannotPassForAPsapCallingBack() {
    net.register(ALICE);
    SipRequest sent = net.send(net.invite("sip:bob@lab.test").add(PRIORITY, "psap-callback"));
    assertThat(receivedBy(net.home, sent).has(PRIORITY)).isFalse();
  }
}
