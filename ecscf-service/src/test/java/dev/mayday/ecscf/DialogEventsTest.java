package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.ACCEPT;
import static dev.mayday.sip.message.HeaderName.ALLOW_EVENTS;
import static dev.mayday.sip.message.HeaderName.CALL_ID;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.EXPIRES;
import static dev.mayday.sip.message.HeaderName.PRIVACY;
import static dev.mayday.sip.message.HeaderName.SUBSCRIPTION_STATE;
import static dev.mayday.sip.message.HeaderName.TO;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Schemas;
import dev.mayday.testing.ScriptedPeer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DialogEventsTest extends Network {
  @Test
  void aSubscriberFollowsOneCallThroughAFailOverToItsEnd() {
    start("sip: {listen: '127.0.0.1:0', loops: 3}");
    SipRequest sent = send(invite());
    redirect("INVITE", otherPsap.uri("south"), psap.uri("north"));
    subscribe(eventFor(sent));
    assertThat(text(notification())).contains("version=\"0\"", "state=\"full\"", ">proceeding<");

    otherPsap.reply(otherPsap.expect("INVITE"), 486);
    Call call = answer(sent, psap.expect("INVITE"));
    assertThat(text(notification()))
        .contains("version=\"1\"", ">confirmed<", "remote-tag=\"" + call.answer().toTag());

    exchange(pcscf, call.fromCaller("BYE", 2), psap);
    assertThat(lastNotification()).contains("event=\"local-bye\">terminated<");
    awaitMetric(0, "mayday_dialog_subscriptions");
  }

  @Test
  void aPrivateCallThatThePsapEndsIsToldOfInTheCallersNames() {
    start("allow-privacy: true", "sip: {listen: '127.0.0.1:0', loops: 3}");
    Call call = establish(invite().add(PRIVACY, "id"));
    watch(call);
    exchange(psap, call.fromPsap("BYE", 1), pcscf);
    assertThat(lastNotification()).contains(call.sent().callId(), "remote-bye");
    awaitMetric(0, "mayday_calls_active");
  }

  @Test
  void aCallThatIsDeclinedCancelledOrReleasedEndsItsSubscription() {
    start();
    psap.reply(watchedWhileRinging(send(invite())), 603);
    assertThat(lastNotification()).contains("event=\"rejected\" code=\"603\"");

    SipRequest cancelled = send(invite());
    watchedWhileRinging(cancelled);
    sendAsItIs(pcscf, ScriptedPeer.cancelOf(cancelled));
    assertThat(lastNotification()).contains("event=\"cancelled\"");

    Call call = establish(invite());
    watch(call);
    release(call.sent());
    assertThat(lastNotification()).contains(">terminated<");
  }

  @Test
  void aCallThatIsAlreadyOverGetsOneNotificationThatSaysSo() {
    start();
    Call call = establish(invite());
    exchange(pcscf, call.fromCaller("BYE", 2), psap);
    subscribe(eventFor(call.sent()));
    assertThat(lastNotification()).doesNotContain("<dialog ");
    awaitMetric(0, "mayday_dialog_subscriptions");
  }

  @Test
  void theByeOfASecondAnswerDoesNotEndTheCall() {
    start();
    Call call = establish(invite());
    SipResponse subscribed = watch(call);
    psap.reply(call.atPsap(), call.psapsAnswer().edit().set(TO, "<" + SOS + ">;tag=fork"));
    SipResponse fork = (SipResponse) pcscf.expect("a fork", seen -> seen.toTag().equals("fork"));
    exchange(pcscf, new Call(call.sent(), fork, null, null).fromCaller("BYE", 2), psap);

    assertThat(refresh(subscribed, 2).status()).isEqualTo(200);
    assertThat(text(notification())).contains(">confirmed<");
  }

  @Test
  void aSubscriberToAllCallsGetsTheFullStateAndThenEachChange() {
    start();
    Call first = establish(invite());
    subscribe("dialog");
    assertThat(text(notification())).contains("\"full\"", first.sent().callId(), ">confirmed<");

    Call second = establish(invite());
    exchange(psap, second.fromPsap("BYE", 1), pcscf);
    for (String state : List.of("proceeding", "confirmed", "terminated")) {
      SipRequest notify = notification();
      assertThat(notify.header(SUBSCRIPTION_STATE)).startsWith("active");
      assertThat(text(notify))
          .contains("\"partial\"", second.sent().callId(), ">" + state + "<")
          .doesNotContain(first.sent().callId());
    }
  }

  @Test
  void aLargeFullStateComesInSeveralNotifications() {
    start();
    List<String> callIds = new ArrayList<>();
    for (int i = 0; i < 201; i++) {
      String callId = send(invite()).callId();
      lrf.expect("its query", seen -> seen.callId().equals(callId)); // A burst might be shed.
      callIds.add(callId);
    }
    subscribe("dialog");
    assertThat(text(notification()) + text(notification())).contains(callIds);
  }

  @Test
  void everyDocumentIsValidWhateverTheCallIdHolds() {
    start();
    subscribe("dialog");
    Call call = establish(invite().set(CALL_ID, "<a>\"b\"&'c'@d"));
    exchange(pcscf, call.fromCaller("BYE", 2), psap);
    send(invite());
    redirect("INVITE", psap.uri("north"));
    psap.reply(psap.expect("INVITE"), 603);
    for (int i = 0; i < 6; i++) {
      Schemas.assertValid(Schemas.DIALOG_INFO, notification().body());
    }
  }

  @Test
  void anotherVendorsSpellingOfTheEventByTcpIsUnderstood() {
    start();
    Call call = establish(invite());
    String event =
        "dialog ; Call-ID=%s ; from-tag=%s ; to-tag=%s"
            .formatted(call.sent().callId(), call.sent().fromTag(), call.answer().toTag());
    SipRequest sent =
        lrf.send(subscription(event).remove(ACCEPT).remove(EXPIRES), ecscf, Protocol.TCP);

    assertThat(lrf.expectFinal(sent).header(EXPIRES)).isEqualTo("600");
    assertThat(text(notification())).contains(">confirmed<");
  }

  @Test
  void aSubscriberCanUnsubscribeAndAnUnknownRefreshGets481() {
    start();
    SipResponse subscribed = watch(establish(invite()));
    lrf.send(ScriptedPeer.fromCaller("SUBSCRIBE", 2, subscribed).add(EXPIRES, "0"), ecscf);
    assertThat(notification().header(SUBSCRIPTION_STATE)).isEqualTo("terminated;reason=timeout");
    awaitMetric(0, "mayday_dialog_subscriptions");
    assertThat(refresh(subscribed, 3).status()).isEqualTo(481);
  }

  @Test
  void onlyAnLrfMaySubscribe() {
    start();
    ScriptedPeer samePort = closing(ScriptedPeer.start("127.0.0.2", lrf.address().getPort()));
    for (ScriptedPeer stranger : List.of(psap, samePort)) {
      SipRequest sent = stranger.send(subscription("dialog"), ecscf);
      assertThat(stranger.expectFinal(sent).status()).isEqualTo(403);
    }
    assertThat(lrf.history()).isEmpty();
  }

  @Test
  void aSubscriptionThatCannotBeServedIsRefusedWithItsCause() {
    start();
    SipResponse badEvent = lrf.expectFinal(lrf.send(subscription("presence"), ecscf));
    assertThat(badEvent.status()).isEqualTo(489);
    assertThat(badEvent.header(ALLOW_EVENTS)).isEqualTo("dialog");
    lrf.send(subscription("dialog").set(ACCEPT, "text/plain"), ecscf);
    lrf.expect(406);
    lrf.send(subscription("dialog").remove(CONTACT), ecscf);
    lrf.expect(400);
  }

  private SipRequest watchedWhileRinging(SipRequest sent) {
    redirect("INVITE", psap.uri("north"));
    subscribe(eventFor(sent));
    notification();
    return psap.expect("INVITE");
  }
}
