package dev.mayday.service;

import static dev.mayday.testing.ScriptedPeer.fromCallee;
import static dev.mayday.testing.ScriptedPeer.fromCaller;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Messages;
import dev.mayday.testing.RedisServer;
import dev.mayday.testing.ScriptedPeer;
import io.vertx.core.json.JsonArray;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LiveCallsTest {
  private static final String CALL_ID = "a/b%c+<d>@host";

  @AutoClose private final ScriptedPeer caller = ScriptedPeer.start();
  @AutoClose private final ScriptedPeer callee = ScriptedPeer.start();
  @TempDir private Path folder;
  private SipRequest invite;
  private SipResponse answer;

  @Test
  void aCallIsListedAndCountedFromItsAnswerToItsBye() {
    try (Service proxy = start("memory")) {
      establish(proxy);
      assertThat(calls(proxy).getJsonObject(0).getMap())
          .containsAllEntriesOf(Map.of("callId", CALL_ID, "state", "answered", "colour", "red"));
      assertThat(active(proxy)).isEqualTo(1);

      hangUp(proxy);
      assertThat(calls(proxy)).isEmpty();
      assertThat(active(proxy)).isZero();
      assertThat(delete(proxy)).isEqualTo(404);
    }
  }

  @Test
  void releasingARingingCallCancelsIt() {
    try (Service proxy = start("memory")) {
      ring(proxy);
      assertThat(calls(proxy).getJsonObject(0).getString("state")).isEqualTo("ringing");

      assertThat(delete(proxy)).isEqualTo(204);
      assertThat(caller.expect(480).header(HeaderName.REASON)).contains(LiveCalls.RELEASED);
      callee.expect("CANCEL");
      assertThat(calls(proxy)).isEmpty();
    }
  }

  @Test
  void aSiblingReleasesACallWithTheDialogsLatestSequenceNumbers() {
    try (RedisServer redis = new RedisServer(folder);
        Service proxy = start(redis);
        Service sibling = start(redis)) {
      establish(proxy);
      callee.send(fromCallee("INFO", 41, invite, callee.response(invite, 200).build()), sip(proxy));
      caller.reply(caller.expect("INFO"), 200);
      callee.expect(200);

      assertThat(delete(sibling)).isEqualTo(204);
      SipRequest toCaller = caller.expect("BYE");
      assertThat(toCaller.cseq().number()).isEqualTo(42);
      assertThat(toCaller.from()).isEqualTo(answer.to());
      assertThat(callee.expect("BYE").from()).isEqualTo(invite.from());
      Await.until("the first replica stops counting it", () -> active(proxy) == 0);
    }
  }

  @Test
  void theRecordOfACallThatEndsWhileRedisHangsIsRemovedAfterwards() {
    try (RedisServer redis = new RedisServer(folder);
        Service proxy = start(redis.url())) {
      awaitRedis(proxy, 1);
      establish(proxy);
      redis.freeze();
      awaitRedis(proxy, 0);
      hangUp(proxy);
      assertThat(Http.get(url(proxy) + "/calls").statusCode()).isEqualTo(503);

      redis.thaw();
      Await.until("the record is gone", () -> calls(proxy).isEmpty());
    }
  }

  @Test
  void anotherDialogWithTheSameCallIdDoesNotEndTheCall() {
    try (Service proxy = start("memory")) {
      establish(proxy);
      SipResponse earlier = answer;
      establish(proxy);
      answer = earlier;
      hangUp(proxy);

      assertThat(calls(proxy)).hasSize(1);
    }
  }

  private void ring(Service proxy) {
    caller.send(
        Messages.request("INVITE", callee.uri("psap"))
            .set(HeaderName.CALL_ID, CALL_ID)
            .set(HeaderName.FROM, "<sip:a@lab.test>;tag=" + caller.history().size())
            .set(HeaderName.CONTACT, caller.contact()),
        sip(proxy));
    invite = callee.expect("INVITE");
    callee.reply(invite, 180);
    caller.expect(180);
  }

  private void establish(Service proxy) {
    ring(proxy);
    callee.reply(invite, 200);
    answer = caller.expect(200);
    Await.until("the call is recorded", () -> calls(proxy).encode().contains(invite.from()));
  }

  private void hangUp(Service proxy) {
    SipRequest bye = caller.send(fromCaller("BYE", 9, answer), sip(proxy));
    callee.reply(callee.expect("BYE"), 200);
    assertThat(caller.expectFinal(bye).status()).isEqualTo(200);
  }

  private Service start(RedisServer redis) {
    Service service = start("{url: '" + redis.url() + "', deadline: 30s}");
    awaitRedis(service, 1);
    return service;
  }

  private Service start(String store) {
    String yaml = "secret: shared\nstore: " + store;
    return Exchange.ROLE.start(yaml, folder.resolve("a.yaml"));
  }

  private static void awaitRedis(Service service, int up) {
    Await.until("Redis is " + up, () -> Http.metric(url(service), "mayday_store_up") == up);
  }

  private static JsonArray calls(Service service) {
    return new JsonArray(Http.get(url(service) + "/calls").body());
  }

  private static int delete(Service service) {
    String path = "/calls/" + URLEncoder.encode(CALL_ID, UTF_8);
    return Http.send("DELETE", url(service) + path, "").statusCode();
  }

  private static double active(Service service) {
    return Http.metric(url(service), "mayday_calls_active");
  }

  private static String url(Service service) {
    return "http://127.0.0.1:" + service.httpPort();
  }

  private static InetSocketAddress sip(Service service) {
    return service.listener(Service.CORE).bound(Protocol.UDP);
  }
}
