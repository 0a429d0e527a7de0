package dev.mayday.lrf;

import static dev.mayday.lrf.RunningLrf.invite;
import static dev.mayday.lrf.RunningLrf.inviteFrom;
import static dev.mayday.lrf.RunningLrf.inviteFromCell;
import static dev.mayday.lrf.RunningLrf.key;
import static dev.mayday.lrf.RunningLrf.locationPath;
import static dev.mayday.lrf.RunningLrf.place;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Messages;
import dev.mayday.testing.ScriptedPeer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

class ReferenceKeyTest extends BehindScriptedEcscf {
  private static final String POOL = "reference-keys: [{first: \"+15550100\", count: 3}]\n";

  private SipResponse call() {
    return lrf.redirect(ecscf, inviteFromCell());
  }

  private Notifications watch(SipResponse call) {
    return new Notifications(ecscf, lrf, call);
  }

  private void awaitFree(int keys) {
    Await.until(keys + " keys are free", () -> lrf.freeKeys() == keys);
  }

  @Test
  void aKeyAndItsReferenceLastFromThe300ToTheEndOfTheCall() {
    start(POOL);
    SipResponse call = call();
    assertThat(key(call)).isEqualTo("<tel:+15550100>");
    Notifications events = watch(call).state("a", "early").state("a", "confirmed");
    assertThat(events.subscribe.uri()).hasToString("sip:" + ecscf.hostPort());
    assertThat(events.subscribe.header(HeaderName.EVENT))
        .isEqualTo("dialog;call-id=\"" + call.callId() + "\";to-tag=" + call.fromTag());
    assertThat(lrf.freeKeys()).isEqualTo(2);
    assertThat(place(lrf.guarded("GET", "/le/15550100", ""))).contains("47.5, 16.5");

    events.end();
    awaitFree(3);
    assertThat(lrf.guarded("GET", "/le/15550100", "").statusCode()).isEqualTo(404);
    assertThat(lrf.http("GET", locationPath(call), "").statusCode()).isEqualTo(404);
  }

  @Test
  void aRetransmissionGetsTheSameKey() {
    start(POOL);
    SipRequest invite = ecscf.send(inviteFromCell(), lrf.sip);
    SipResponse first = ecscf.expectFinal(invite);
    ecscf.sendBytes(invite.toBytes(), lrf.sip, Protocol.UDP);
    SipRequest newBranch = ecscf.send(invite.edit().pop(HeaderName.VIA), lrf.sip);
    SipResponse again =
        (SipResponse)
            ecscf.expect(
                "its 300", message -> message.via().branch().equals(newBranch.via().branch()));
    assertThat(key(again)).isEqualTo(key(first));
    assertThat(lrf.freeKeys()).isEqualTo(2);
  }

  @Test
  void theKeyThatHasBeenFreeLongestIsUsedFirstAndAnEmptyPoolGivesNone() {
    start(POOL);
    Notifications first = watch(call());
    Notifications second = watch(call());
    second.end();
    first.end();
    awaitFree(3);
    assertThat(key(call())).isEqualTo("<tel:+15550102>");
    assertThat(key(call())).isEqualTo("<tel:+15550101>");
    assertThat(key(call())).isEqualTo("<tel:+15550100>");
    SipResponse keyless =
        lrf.redirect(ecscf, inviteFromCell().add(HeaderName.MAYDAY_EXPLAIN, "yes"));
    assertThat(key(keyless)).isNull();
    assertThat(keyless.toString()).contains("all are in use");
    assertThat(lrf.metric("mayday_reference_key_requests_total", "exhausted")).isEqualTo(1);
  }

  @Test
  void aPoolIsKeptToItsPsapAndTheGeneralOneTakesOver() {
    start(
        "reference-keys: [{first: \"0200\", count: 9}, {first: \"+1 555-0100\", count: 1, psap: \"sip:north@psap.test\"}]");
    assertThat(key(call())).isEqualTo("<tel:0200;phone-context=lab.test>");
    assertThat(key(lrf.redirect(ecscf, inviteFrom(48.5)))).isEqualTo("<tel:+15550100>");
    assertThat(key(lrf.redirect(ecscf, inviteFrom(48.5))))
        .isEqualTo("<tel:0201;phone-context=lab.test>");
  }

  @Test
  void aSipUriIsAKeyOnlyWhenEveryContactIsAnIpPsap() {
    RunningLrf.write(
        folder.resolve("areas.geojson"),
        RunningLrf.area("x", 47, 48).replace("x@psap.test", "+1555@gw.test;user=phone"));
    start("reference-keys: [{first: \"sip:key07@lab.test\", count: 9}]");
    assertThat(key(call())).isNull();
    assertThat(key(lrf.redirect(ecscf, inviteFrom(10)))).isEqualTo("<sip:key07@lab.test>");
    assertThat(place(lrf.guarded("GET", "/le/07", ""))).contains("10, 16.5");
  }

  @Test
  void aStandaloneRequestTakesNoKeyAndStartsNoSubscription() {
    start(POOL);
    assertThat(key(lrf.redirect(ecscf, Messages.request(Method.MESSAGE, "urn:service:sos"))))
        .isNull();
    SipResponse call = call();
    assertThat(ecscf.expect(Method.SUBSCRIBE).header(HeaderName.EVENT)).contains(call.callId());
  }

  @Test
  void aCallThatIsCancelledWhileItsCallerIsLookedForKeepsNoKey() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      start(POOL + "location-servers: [127.0.0.1]\nlocation-timeout: 20s");
      SipRequest invite =
          ecscf.send(
              invite()
                  .add(HeaderName.GEOLOCATION, "<http://127.0.0.1:" + silent.getLocalPort() + ">"),
              lrf.sip);
      ecscf.expect(100);
      ecscf.sendBytes(ScriptedPeer.cancelOf(invite).toBytes(), lrf.sip, Protocol.UDP);
      assertThat(ecscf.expectFinal(invite).status()).isEqualTo(487);
    }
    Await.until(
        "the search has ended", () -> lrf.metric("mayday_reference_key_requests_total") == 1);
    awaitFree(3);
  }

  @Test
  void anEcscfThatCameByTcpIsSubscribedToByTcpAtItsOwnPort() {
    start(POOL);
    SipRequest subscribe = watch(lrf.redirect(ecscf, inviteFromCell(), Protocol.TCP)).subscribe;
    assertThat(subscribe.uri()).hasToString("sip:" + ecscf.hostPort() + ";transport=tcp");
    assertThat(ecscf.protocolOf(subscribe)).isEqualTo(Protocol.TCP);
  }

  @Test
  void aTerminatedDialogFreesTheKeyEvenWhereTheSubscriptionWouldGoOn() {
    start(POOL);
    Notifications answered = watch(call()).state("a", "confirmed").state("a", "terminated");
    awaitFree(3);
    assertThat(answered.expectRefresh().number(HeaderName.EXPIRES)).isZero();
    watch(call()).state("a", "early").state("a", "terminated");
    awaitFree(3);
  }

  @Test
  void neitherAnotherCallsEndNorAnEmptyStartNorAChangeOfPsapFreesTheKey() {
    start(POOL);
    Notifications events = watch(call()).send("active", "full", "");
    events.send("active", "partial", Notifications.dialog("z", "another", "terminated"));
    events.state("a", "early").state("a", "terminated").state("b", "early");
    // This one's grace begins later, so its end shows that the first one's has passed.
    watch(call()).state("a", "early").state("a", "terminated");
    Await.until(
        "the second is over", () -> lrf.guarded("GET", "/le/15550101", "").statusCode() == 404);
    assertThat(lrf.guarded("GET", "/le/15550100", "").statusCode()).isEqualTo(200);
  }

  @Test
  void aKeyWhoseCallsEndIsNeverSeenRunsOutAndALiveCallsDoesNot() {
    start(POOL + "location-lifetime: 3s");
    SipResponse live = call();
    Notifications events = watch(live);
    SipResponse unseen = call();
    ecscf.reply(Notifications.expectSubscribe(ecscf, unseen), 489);
    Await.until(
        "the unseen call's key runs out",
        () -> {
          events.state("a", "confirmed");
          return lrf.guarded("GET", "/le/15550101", "").statusCode() == 404;
        });
    assertThat(lrf.freeKeys()).isEqualTo(2);
    assertThat(lrf.http("GET", locationPath(unseen), "").statusCode()).isEqualTo(404);
    assertThat(lrf.guarded("GET", "/le/15550100", "").statusCode()).isEqualTo(200);
    assertThat(lrf.http("GET", locationPath(live), "").statusCode()).isEqualTo(200);
  }

  @Test
  void aRestartedEcscfIsSubscribedToAnew() {
    start(POOL + "subscription-lifetime: 1s");
    SipResponse call = call();
    ecscf.reply(watch(call).state("a", "confirmed").expectRefresh(), 481);
    Notifications anew = watch(call);
    assertThat(lrf.freeKeys()).isEqualTo(2);
    anew.send("terminated;reason=noresource", "full", "");
    awaitFree(3);
  }

  @Test
  void aDeadEcscfsSiblingIsAskedWhenTheCallEnds() {
    try (ScriptedPeer sibling = ScriptedPeer.start()) {
      start(POOL + "subscription-lifetime: 1s\necscfs: [\"" + sibling.uri("") + "\"]");
      SipResponse call = lrf.redirect(ecscf, inviteFromCell(), Protocol.TCP);
      watch(call).state("a", "confirmed");
      ecscf.close();
      Notifications events = new Notifications(sibling, lrf, call).state("a", "confirmed");
      assertThat(lrf.freeKeys()).isEqualTo(2);
      events.end();
      awaitFree(3);
    }
  }
}
