package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.ALICES_TWINS;
import static dev.mayday.pcscf.Network.ROAMER;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.EXPIRES;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.PROXY_REQUIRE;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_ASSOCIATED_URI;
import static dev.mayday.sip.message.HeaderName.P_PREFERRED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_VISITED_NETWORK_ID;
import static dev.mayday.sip.message.HeaderName.REQUIRE;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.TO;
import static dev.mayday.sip.message.HeaderName.UNSUPPORTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.ims.ChargingVector;
import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** TS 24.229 5.2.2 and 5.2.5.1: what makes, keeps and ends a binding. */
class RegistrationTest {
  @RegisterExtension final Network net = new Network();

  @BeforeEach
  void start() {
    net.start();
  }

  private List<String> asserted() {
    return net.forwarded(net.invite(SOS)).values(P_ASSERTED_IDENTITY);
  }

  @Test
  void registerGoesToItsHomeNetworkWithPathAndTheVisitedNetwork() {
    SipRequest sent =
        net.send(
            net.registerRequest(ROAMER, net.phone.contact())
                .add(ROUTE, "<" + net.ecscf.uri("") + ";lr>")
                .add(PATH, "<sip:forged.test;lr>")
                .add(P_VISITED_NETWORK_ID, "visited.test")
                .add(PROXY_REQUIRE, "sec-agree"));
    SipRequest register = receivedBy(net.home, sent);
    assertThat(register.uri()).hasToString("sip:visited.test");
    assertThat(register.values(PATH))
        .singleElement()
        .asString()
        .endsWith("@127.0.0.1:" + net.core.getPort() + ";lr;ob>");
    assertThat(register.values(P_VISITED_NETWORK_ID)).containsExactly("lab.test");
    assertThat(register.values(REQUIRE)).containsExactly("path");
    assertThat(ChargingVector.of(register).origIoi()).isEqualTo("Type 1 lab.test");
    assertThat(register.has(ROUTE)).isFalse();
  }

  @Test
  void anUnknownDomainGets403() {
    var register = net.registerRequest("sip:eve@elsewhere.test", net.phone.contact());
    assertThat(net.answerTo(register).status()).isEqualTo(403);
  }

  @Test
  void aToTagLetsNoRegisterInFromOutsideTheAccessNetwork() {
    net.start(
        "access: {listen: '127.0.0.1:%d', trusted: [127.0.0.2/32]}"
            .formatted(net.access.getPort()));
    var register = net.registerRequest(ALICE, net.phone.contact()).set(TO, "<" + ALICE + ">;tag=1");
    assertThat(net.answerTo(register).status()).isEqualTo(403);
  }

  @Test
  void aChallengeARefusalOrAQueryBindsNothing() {
    for (int status : new int[] {401, 403, 420}) {
      SipRequest sent = net.send(net.registerRequest(ALICE, net.phone.contact()));
      SipRequest register = receivedBy(net.home, sent);
      net.home.reply(register, register.response(status).add(UNSUPPORTED, "path"));
      assertThat(net.phone.expectFinal(sent).status()).isEqualTo(status);
    }
    SipRequest query = net.send(net.registerRequest(ALICE, "").remove(CONTACT));
    SipRequest register = receivedBy(net.home, query);
    net.home.reply(register, register.response(200).add(CONTACT, net.phone.contact()));
    net.phone.expectFinal(query);
    assertThat(asserted()).isEmpty();
  }

  @Test
  void aPlainRegistrarsAnswerIsEnough() {
    SipRequest sent = net.send(net.registerRequest(ALICE, net.phone.contact()));
    SipRequest register = receivedBy(net.home, sent);
    net.home.reply(register, 200);
    assertThat(net.phone.expectFinal(sent).header(PATH)).isEqualTo(register.header(PATH));
    assertThat(asserted()).containsExactly("<" + ALICE + ">");
    assertThat(receivedBy(net.home, net.send(net.invite("sip:bob@lab.test"))).has(ROUTE)).isFalse();
  }

  @Test
  void aTemporaryIdentityThatIsNotAssociatedIsNeverAsserted() {
    String temporary = "sip:001010000000001@lab.test";
    SipRequest sent = net.send(net.registerRequest(temporary, net.phone.contact()));
    SipRequest register = receivedBy(net.home, sent);
    net.home.reply(register, register.response(200).add(P_ASSOCIATED_URI, "<" + ALICE + ">"));
    net.phone.expectFinal(sent);
    SipRequest invite = net.forwarded(net.invite(SOS).add(P_PREFERRED_IDENTITY, temporary));
    assertThat(invite.values(P_ASSERTED_IDENTITY)).containsExactly("<" + ALICE + ">");
  }

  @Test
  void aRefreshKeepsThePathAndSetsTheExpiryAnew() {
    String path = net.register(ALICE).header(PATH);
    assertThat(net.register(ALICE, net.phone.contact(), 1).header(PATH)).isEqualTo(path);
    Await.until("it has expired", () -> net.get("/registrations").strip().equals("[]"));
    assertThat(asserted()).isEmpty();
    Await.until("it is freed", () -> net.get("/metrics").contains("mayday_registered_phones 0"));
    assertThat(net.get("/metrics")).contains("mayday_registrations_total{event=\"refreshed\"} 1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void thePhoneRemovesItsRegistrationAndItsEmergencyCallGoesOn(boolean wildcard) {
    net.register(ALICE);
    Call call = net.call(net.invite(SOS));
    String contact = wildcard ? "*" : net.phone.contact();
    SipRequest sent = net.send(net.registerRequest(ALICE, contact).add(EXPIRES, "0"));
    net.home.reply(receivedBy(net.home, sent), 200);
    net.phone.expectFinal(sent);
    assertThat(asserted()).isEmpty();
    assertThat(net.ecscf.history()).noneMatch(it -> it.cseq().method().equals("BYE"));
    net.ecscf.send(call.fromCallee("INFO", 1), net.core);
    assertThat(net.phone.expect("INFO").callId()).isEqualTo(call.invite().callId());
  }

  @Test
  void overAnEmergencyRegistrationAnythingButAnEmergencyGets403() {
    net.register(ALICE, net.sosContact(), 600);
    assertThat(net.answerTo(net.invite("sip:bob@lab.test")).status()).isEqualTo(403);
    assertThat(asserted()).isEqualTo(ALICES_TWINS);
    assertThat(net.home.history()).allMatch(it -> it.cseq().method().equals("REGISTER"));
  }

  @Test
  void onePhoneHoldsAnOrdinaryAndAnEmergencyRegistrationAtOnce() {
    net.register(ROAMER);
    net.register(ROAMER, net.sosContact(), 600);
    JsonArray listed = new JsonArray(net.get("/registrations"));
    assertThat(listed)
        .extracting(it -> ((JsonObject) it).getBoolean("emergency"))
        .containsExactly(false, true);
    assertThat(listed.getJsonObject(0).getString("aor")).isEqualTo(ROAMER);
    assertThat(listed.getJsonObject(0).getBoolean("roaming")).isTrue();
    assertThat(asserted()).contains("<" + ROAMER + ">");
    receivedBy(net.home, net.send(net.invite("sip:bob@lab.test")));

    net.register(ROAMER, net.sosContact(), 0);
    assertThat(net.answerTo(net.invite(SOS)).status()).isEqualTo(380);
  }

  @Test
  void aPhoneThatRegistersByUdpAndCallsByTcpIsTheSamePhone() {
    net.register(ALICE);
    Call call = net.answer(net.phone.send(net.invite(SOS), net.access, Protocol.TCP));
    assertThat(call.invite().values(P_ASSERTED_IDENTITY)).isEqualTo(ALICES_TWINS);
  }
}
