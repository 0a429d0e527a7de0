package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.CALL_ID;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.RACK;
import static dev.mayday.sip.message.HeaderName.REQUIRE;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.RSEQ;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.testing.Http;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import org.junit.jupiter.api.Test;

class DialogTest extends Network {
  private static final byte[] BINARY = {0, -1, '\r', '\n', 7};

  @Test
  void everyMethodPassesBothWaysWithItsHeadersAndBody() {
    start();
    Call call = establish(invite());
    long cseq = 2;
    for (String method : List.of("PRACK", "UPDATE", "INFO", "REFER", "NOTIFY", "MESSAGE", "ODD")) {
      for (SipRequest arrived :
          List.of(
              exchange(pcscf, filled(call.fromCaller(method, cseq)), psap),
              exchange(psap, filled(call.fromPsap(method, cseq++)), pcscf))) {
        assertThat(arrived.body()).isEqualTo(BINARY);
        assertThat(arrived.header("X-Vendor")).isEqualTo("kept");
      }
    }
    awaitMetric(1, "mayday_calls_active");
  }

  @Test
  void requestsPassInTheEarlyDialogAndALaterReleaseCountsOnFromThem() {
    start();
    SipRequest sent = send(invite());
    redirect("INVITE", psap.uri("north"));
    SipRequest arrived = psap.expect("INVITE");
    SipResponse progress =
        psap.reply(arrived, psap.response(arrived, 183).add(REQUIRE, "100rel").add(RSEQ, "1"));
    Call early = new Call(sent, pcscf.expect(183), arrived, progress);

    SipRequest prack = exchange(pcscf, early.fromCaller("PRACK", 2).add(RACK, "1 1 INVITE"), psap);
    assertThat(prack.header(RACK)).isEqualTo("1 1 INVITE");
    exchange(psap, early.fromPsap("UPDATE", 5), pcscf);

    answer(sent, arrived);
    release(sent);
    assertThat(psap.expect("BYE").cseq().number()).isEqualTo(3);
    assertThat(pcscf.expect("BYE").cseq().number()).isEqualTo(6);
  }

  @Test
  void aByeFromEitherSideEndsTheCall() {
    start();
    Call first = establish(invite());
    Call second = establish(invite());
    awaitMetric(2, "mayday_calls_active");
    exchange(pcscf, first.fromCaller("BYE", 2), psap);
    SipRequest bye = exchange(psap, second.fromPsap("BYE", 1), pcscf);

    assertThat(bye.values(ROUTE)).containsExactly("<" + pcscf.uri("flow") + ";lr>");
    awaitMetric(0, "mayday_calls_active");
    assertThat(calls()).isEmpty();
  }

  @Test
  void a481ToARefreshEndsTheCall() {
    start();
    Call call = establish(invite());
    awaitMetric(1, "mayday_calls_active");
    psap.send(call.fromPsap("UPDATE", 1), ecscf);
    pcscf.reply(pcscf.expect("UPDATE"), 481);
    psap.expect(481);
    awaitMetric(0, "mayday_calls_active");
  }

  @Test
  void aRequestWithoutThisDialogsTokenGets403() {
    start();
    Call call = establish(invite());
    Call other = establish(invite());
    for (Editor<SipRequest> bye :
        List.of(
            call.fromCaller("BYE", 2).remove(ROUTE),
            call.fromCaller("BYE", 3).set(ROUTE, "<sip:AAAA@127.0.0.1;lr>"),
            call.fromCaller("BYE", 4).set(CALL_ID, other.sent().callId()))) {
      assertThat(pcscf.expectFinal(send(bye)).status()).isEqualTo(403);
    }
    awaitMetric(2, "mayday_calls_active");
  }

  @Test
  void aTokenLeadsToTheOtherSideWhateverTheRequestNames() {
    start();
    Call call = establish(invite());
    Editor<SipRequest> astray =
        call.fromCaller("INFO", 2).build().withUri(Uri.of(otherPsap.uri("x"))).edit();
    exchange(pcscf, astray, psap);
    assertThat(otherPsap.history()).isEmpty();
  }

  @Test
  void aPsapThatMovesIsReachedAtItsNewAddress() {
    start();
    Call call = establish(invite());
    exchange(psap, call.fromPsap("UPDATE", 1).add(CONTACT, otherPsap.contact()), pcscf);

    SipRequest bye = call.fromCaller("BYE", 2).build().withUri(Uri.of(otherPsap.uri("peer")));
    assertThat(exchange(pcscf, bye.edit(), otherPsap).callId()).isEqualTo(call.sent().callId());
  }

  @Test
  void theOperatorListsACallAndReleasesItWithAByeToEachSide() {
    start();
    Call call = establish(invite());
    exchange(pcscf, call.fromCaller("INFO", 7), psap);
    JsonObject listed = calls().getJsonObject(0);
    assertThat(listed.getString("callId")).isEqualTo(call.sent().callId());
    assertThat(listed.getString("psap")).isEqualTo(psap.uri("north"));

    assertThat(release(call.sent())).isEqualTo(204);
    assertThat(psap.expect("BYE").cseq().number()).isEqualTo(8);
    assertThat(pcscf.expect("BYE").toTag()).isEqualTo(call.sent().fromTag());
    assertThat(release(call.sent())).isEqualTo(404);
  }

  @Test
  void theOperatorReleasesARingingCallWithACancel() {
    start();
    SipRequest sent = send(invite());
    redirect("INVITE", psap.uri("north"));
    psap.reply(psap.expect("INVITE"), 180);
    pcscf.expect(180);

    assertThat(release(sent)).isEqualTo(204);
    psap.expect("CANCEL");
    assertThat(pcscf.expectFinal(sent).status()).isEqualTo(480);
    awaitMetric(1, "mayday_emergency_calls_total", "failed");
  }

  private JsonArray calls() {
    return new JsonArray(Http.get(http() + "/calls").body());
  }

  private static Editor<SipRequest> filled(Editor<SipRequest> request) {
    return request.add(Header.of("X-Vendor", "kept")).body("application/octet-stream", BINARY);
  }
}
