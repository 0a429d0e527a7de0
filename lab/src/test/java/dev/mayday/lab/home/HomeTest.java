package dev.mayday.lab.home;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.subscriber.Digest;
import dev.mayday.service.Service;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Http;
import dev.mayday.testing.ScriptedPeer;
import dev.mayday.testing.TestData;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The home network alone, against a scripted P-CSCF. */
class HomeTest {
  private static final String BOB = "sip:bob@lab.test";
  private static final String DESK = "<sip:bob@127.0.0.1:7001>";
  private static final String MOBILE =
      "<sip:bob@127.0.0.1:7002>;+sip.instance=\"<urn:gsma:imei:00101000-123456-0>\"";

  private final Service home =
      Home.ROLE.start(
          """
          sip: {listen: "127.0.0.1:0", t1: 2s}
          http: {listen: "127.0.0.1:0", token: open-sesame}
          subscribers: subscribers.csv
          min-expires: 2s
          """,
          TestData.project("deploy/lab/home.yaml"));
  private final InetSocketAddress address = home.listener(Service.CORE).bound(Protocol.UDP);
  private final ScriptedPeer pcscf = ScriptedPeer.start();
  private final String path = "<" + pcscf.uri("flow") + ";lr>";
  private int cseq;

  @AfterEach
  void stop() {
    pcscf.close();
    home.close();
  }

  private Editor<SipRequest> request(String method, String uri) {
    return SipRequest.of(method, Uri.of(uri))
        .add(HeaderName.FROM, "<" + BOB + ">;tag=1")
        .add(HeaderName.TO, "<" + BOB + ">")
        .add(HeaderName.CALL_ID, method.equals(Method.REGISTER) ? "phone" : Identifiers.token())
        .add(HeaderName.CSEQ, ++cseq + " " + method);
  }

  private Editor<SipRequest> register(String contact) {
    return request(Method.REGISTER, "sip:lab.test")
        .add(HeaderName.PATH, path)
        .add(HeaderName.SUPPORTED, "path, gruu")
        .add(HeaderName.CONTACT, contact);
  }

  private SipResponse ask(Editor<SipRequest> request) {
    return pcscf.expectFinal(pcscf.send(request, address));
  }

  private String credentials(int choice, String password) {
    Digest challenge = Digest.in(ask(register(DESK)), HeaderName.WWW_AUTHENTICATE).get(choice);
    return challenge.answer("bob", password, Method.REGISTER, Uri.of("sip:lab.test"));
  }

  private SipResponse authorised(Editor<SipRequest> request) {
    return ask(request.add(HeaderName.AUTHORIZATION, credentials(0, "bob-secret")));
  }

  private SipResponse subscribe(String asserted) {
    return ask(
        request(Method.SUBSCRIBE, BOB)
            .add(HeaderName.EVENT, "reg")
            .add(HeaderName.CONTACT, pcscf.contact())
            .add(HeaderName.P_ASSERTED_IDENTITY, asserted));
  }

  private String notified() {
    SipRequest notify = pcscf.expect(Method.NOTIFY);
    pcscf.reply(notify, 200);
    return notify.toString();
  }

  private SipRequest delivered(Editor<SipRequest> message, int status) {
    pcscf.send(message, address);
    SipRequest onward = pcscf.expect(Method.MESSAGE);
    pcscf.reply(onward, status);
    return onward;
  }

  @ParameterizedTest
  @CsvSource({"0,SHA-256", "1,MD5"})
  void eitherAlgorithmRegistersOnceAndAReplayIsChallenged(int choice, String algorithm) {
    String credentials = credentials(choice, "bob-secret");

    SipResponse ok = ask(register(DESK).add(HeaderName.AUTHORIZATION, credentials));
    SipResponse replayed = ask(register(MOBILE).add(HeaderName.AUTHORIZATION, credentials));

    assertThat(credentials).contains("algorithm=" + algorithm);
    assertThat(ok.values(HeaderName.CONTACT)).containsExactly(DESK + ";expires=3600");
    assertThat(ok.values(HeaderName.PATH)).containsExactly(path);
    assertThat(ok.values(HeaderName.P_ASSOCIATED_URI))
        .containsExactly("\"Bob\" <" + BOB + ">", "\"Bob\" <tel:+15555550102>");
    assertThat(ok.header(HeaderName.SERVICE_ROUTE)).contains("orig@", ";lr");
    assertThat(replayed.header(HeaderName.WWW_AUTHENTICATE)).contains("stale=true");
  }

  @Test
  void aBadRegisterIsRefusedAndBindsNothing() {
    String wrong = credentials(0, "guess");
    assertThat(ask(register(DESK).add(HeaderName.AUTHORIZATION, wrong)).status()).isEqualTo(403);
    assertThat(ask(register(DESK).set(HeaderName.TO, "<sip:x@lab.test>")).status()).isEqualTo(403);
    assertThat(ask(register(DESK).remove(HeaderName.PATH)).status()).isEqualTo(421);
    assertThat(ask(register(DESK).add(HeaderName.REQUIRE, "magic")).status()).isEqualTo(420);
    assertThat(authorised(register("*")).status()).isEqualTo(400);
    assertThat(authorised(register(DESK + ", " + MOBILE + ";expires=1")).header("Min-Expires"))
        .isEqualTo("2");
    assertThat(ask(request(Method.MESSAGE, BOB)).status()).isEqualTo(480);
    assertThat(ask(request(Method.MESSAGE, "sip:x@lab.test")).status()).isEqualTo(404);
  }

  @Test
  void eachGruuLeadsToItsDeviceAloneWhileThatIsRegistered() {
    Parameters given = authorised(register(MOBILE)).address(HeaderName.CONTACT).parameters();
    authorised(register(DESK));

    for (String gruu : List.of(given.get("pub-gruu"), given.get("temp-gruu"))) {
      assertThat(gruu).contains(";gr").doesNotContain("123456");
      SipRequest onward = delivered(request(Method.MESSAGE, gruu), 200);
      assertThat(onward.uri()).hasToString("sip:bob@127.0.0.1:7002");
      assertThat(onward.values(HeaderName.ROUTE)).containsExactly(path);
    }
    authorised(register(MOBILE + ";expires=0"));
    assertThat(ask(request(Method.MESSAGE, given.get("pub-gruu"))).status()).isEqualTo(480);
    assertThat(ask(request(Method.MESSAGE, given.get("temp-gruu"))).status()).isEqualTo(404);
  }

  @Test
  void aCallbackTriesTheEmergencyContactFirstAndAUserCannotPoseAsOne() {
    authorised(register("<sip:bob@127.0.0.1:7001;sos>"));
    String serviceRoute = authorised(register(DESK)).header(HeaderName.SERVICE_ROUTE);
    Supplier<Editor<SipRequest>> callback =
        () -> request(Method.MESSAGE, BOB).add(HeaderName.PRIORITY, "psap-callback");

    assertThat(delivered(callback.get(), 480).uri().toString()).endsWith(";sos");
    SipRequest second = pcscf.expect(Method.MESSAGE);
    pcscf.reply(second, 200);
    assertThat(second.uri().toString()).endsWith(":7001");

    assertThat(ask(callback.get().add(HeaderName.ROUTE, serviceRoute)).status()).isEqualTo(403);
    Editor<SipRequest> users =
        callback.get().add(HeaderName.ROUTE, serviceRoute).add(HeaderName.P_ASSERTED_IDENTITY, BOB);
    assertThat(delivered(users, 200).toString()).doesNotContain("psap-callback", ";sos");
  }

  @Test
  void theRegEventTellsOfEachChangeAndEndsWithTheLastContact() {
    authorised(register(MOBILE));
    assertThat(subscribe("<sip:alice@lab.test>").status()).isEqualTo(403);
    assertThat(subscribe(path).status()).isEqualTo(200);
    assertThat(notified())
        .contains("version=\"0\"", "aor=\"tel:+15555550102\"", "gr:pub-gruu", "first-cseq");

    authorised(register(DESK + ";expires=2"));
    assertThat(notified()).contains("version=\"1\"", ":7001", ":7002");
    assertThat(notified()).contains("state=\"terminated\" event=\"expired\"", "State: active");

    String url = "http://127.0.0.1:" + home.httpPort() + "/registrations/bob?event=rejected";
    assertThat(Http.send("DELETE", url, "").statusCode()).isEqualTo(401);
    assertThat(Http.send("DELETE", url, "", "Authorization", "Bearer open-sesame").statusCode())
        .isEqualTo(204);
    assertThat(notified()).contains("event=\"rejected\"", "terminated;reason=noresource");
  }
}
