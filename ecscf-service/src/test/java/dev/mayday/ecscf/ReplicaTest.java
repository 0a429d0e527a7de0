package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.PRIVACY;
import static dev.mayday.sip.message.HeaderName.RETRY_AFTER;
import static dev.mayday.sip.message.HeaderName.SUBSCRIPTION_STATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.service.Service;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.RedisServer;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReplicaTest extends Network {
  @Test
  void aSiblingCarriesOnTheCallOfADeadReplicaAndTellsTheLrfOfItsEnd() {
    RedisServer redis = closing(new RedisServer(folder));
    Service first = replica(redis);
    Call call = recorded(establish(invite().add(PRIVACY, "id")), redis);
    first.close();
    replica(redis);

    watch(call);
    exchange(psap, call.fromPsap("BYE", 1), pcscf);
    assertThat(lastNotification()).contains("remote-bye");
    assertThat(Http.get(http() + "/calls").body()).doesNotContain(call.sent().callId());
  }

  @Test
  void aRefreshFindsOutThatASiblingSawTheEnd() {
    RedisServer redis = closing(new RedisServer(folder));
    Service first = replica(redis);
    Call call = recorded(establish(invite()), redis);
    SipResponse subscribed = watch(call);
    replica(redis);
    exchange(pcscf, call.fromCaller("BYE", 2), psap);
    Await.until("the record is gone", () -> !holds(redis, call));

    use(first);
    refresh(subscribed, 2);
    assertThat(text(notification())).doesNotContain("<dialog ");
    lastNotification();
  }

  @Test
  void aDeadStoreFailsNoCallAndPassesNoneOffAsEnded() {
    RedisServer redis = closing(new RedisServer(folder));
    replica(redis);
    Call before = recorded(establish(invite()), redis);
    SipResponse subscribed = watch(before);
    redis.freeze();

    Call during = establish(invite());
    exchange(pcscf, during.fromCaller("INFO", 2), psap);
    refresh(subscribed, 2);
    assertThat(text(notification())).contains(">confirmed<");
    SipRequest unknown = lrf.send(subscription("dialog;call-id=unknown"), ecscf);
    assertThat(lrf.expectFinal(unknown).status()).isEqualTo(503);
    exchange(pcscf, before.fromCaller("BYE", 2), psap);
    lastNotification();
    redis.thaw();
  }

  @Test
  void aCallAnsweredWhileTheStoreWasDownIsRecordedWhenItIsBack() {
    RedisServer redis = closing(new RedisServer(folder));
    replica(redis);
    redis.close();
    Call call = establish(invite());
    watch(call);

    redis.start();
    recorded(call, redis);
    awaitMetric(1, "mayday_calls_active");
  }

  @Test
  void aDrainingReplicaFinishesItsCallsAndSendsTheRestElsewhere() {
    start();
    Call answered = establish(invite());
    watch(answered);
    SipRequest ringing = send(invite());
    redirect("INVITE", psap.uri("north"));
    SipRequest atPsap = psap.expect("INVITE");
    CompletableFuture<Void> drained = CompletableFuture.runAsync(service::drain);

    assertThat(notification().header(SUBSCRIPTION_STATE)).endsWith("reason=deactivated");
    SipResponse refusal = pcscf.expectFinal(send(invite()));
    assertThat(refusal.status()).isEqualTo(503);
    assertThat(refusal.has(RETRY_AFTER)).isTrue();
    SipRequest again = lrf.send(subscription(eventFor(answered.sent())), ecscf);
    assertThat(lrf.expectFinal(again).status()).isEqualTo(503);
    exchange(pcscf, answered.fromCaller("BYE", 2), psap);

    subscribe(eventFor(ringing));
    assertThat(text(notification())).contains(">proceeding<");
    answer(ringing, atPsap);
    assertThat(text(notification())).contains(">confirmed<");
    assertThat(notification().header(SUBSCRIPTION_STATE)).endsWith("reason=deactivated");
    assertThat(drained).succeedsWithin(Await.PATIENCE);
  }

  private Service replica(RedisServer redis) {
    String store = "store: {url: '" + redis.url() + "', deadline: 1s}";
    Service replica = start(store, "secret: shared", "allow-privacy: true");
    Await.until("Redis is reached", () -> Http.get(http() + "/calls").statusCode() == 200);
    return replica;
  }

  private static Call recorded(Call call, RedisServer redis) {
    Await.until("the call is recorded", () -> holds(redis, call));
    return call;
  }

  private static boolean holds(RedisServer redis, Call call) {
    return redis.cli("keys", "*").contains(call.sent().callId());
  }
}
