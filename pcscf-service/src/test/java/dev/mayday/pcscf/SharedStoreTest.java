package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.ALICES_TWINS;
import static dev.mayday.pcscf.Network.ROAMER;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.EVENT;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.SUBSCRIPTION_STATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Await;
import dev.mayday.testing.Messages;
import dev.mayday.testing.RedisServer;
import dev.mayday.testing.ScriptedPeer;
import io.vertx.core.json.JsonArray;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The P-CSCF on a real Redis: across a restart, and while Redis is down. */
class SharedStoreTest {
  @RegisterExtension final Network net = new Network();

  private RedisServer redis;

  @BeforeEach
  void startRedis(@TempDir Path folder) {
    redis = new RedisServer(folder);
  }

  @AfterEach
  void stopRedis() {
    if (redis != null) {
      redis.close();
    }
  }

  private String store(String deadline) {
    return "store: {url: '%s', deadline: %s}".formatted(redis.url(), deadline);
  }

  private List<String> asserted() {
    return net.forwarded(net.invite(SOS)).values(P_ASSERTED_IDENTITY);
  }

  @Test
  void afterARestartPhonesAreStillRegisteredAndTheirCallsCanBeEnded() {
    net.start(store("10s"));
    String path = net.register(ALICE).header(PATH);
    SipRequest subscribe = net.home.expect("SUBSCRIBE");
    SipResponse subscribed = net.home.reply(subscribe, 200);
    List<Call> calls =
        List.of(net.call(net.invite(SOS)), net.call(net.invite(SOS)), net.call(net.invite(SOS)));
    Await.until("all is stored", () -> new JsonArray(net.get("/calls")).size() == 3);

    net.start(store("10s"));
    net.home.send(Messages.request("MESSAGE", net.phone.uri("peer")).add(ROUTE, path), net.core);
    net.phone.expect("MESSAGE");
    assertThat(asserted()).isEqualTo(ALICES_TWINS);
    net.forwarded(calls.get(0).fromCaller("BYE", 2));
    receivedBy(net.phone, net.ecscf.send(calls.get(1).fromCallee("BYE", 1), net.core));
    String third = calls.get(2).invite().callId();
    net.http("DELETE", "/calls/" + third);
    assertThat(net.phone.expect("BYE").callId()).isEqualTo(third);

    String ended = "<reginfo><registration aor='" + ALICE + "' state='terminated'/></reginfo>";
    Editor<SipRequest> notify =
        ScriptedPeer.fromCallee("NOTIFY", 1, subscribe, subscribed)
            .add(EVENT, "reg")
            .add(SUBSCRIPTION_STATE, "terminated")
            .body("application/reginfo+xml", ended.getBytes(UTF_8));
    net.home.expectFinal(net.home.send(notify, net.core));
    assertThat(asserted()).isEmpty();
  }

  @Test
  void withRedisDeadPhonesStayRegisteredAndCanStillRegister() {
    net.start(store("200ms"));
    net.register(ALICE);
    redis.close();
    assertThat(asserted()).isEqualTo(ALICES_TWINS);
    net.register(ROAMER, net.sosContact(), 600);
    assertThat(asserted()).contains("<" + ROAMER + ">");
    assertThat(net.http("GET", "/health/ready").statusCode()).isEqualTo(200);
  }

  @Test
  void withRedisFrozenACallerWhoMayBeRegisteredIsServedAndNotIgnored() {
    net.start(store("200ms"), "emergency: {unregistered: ignore}");
    redis.freeze();
    Call call = net.call(net.invite(SOS));
    assertThat(call.received().status()).isEqualTo(200);
    net.forwarded(call.fromCaller("BYE", 2));
    assertThat(net.answerTo(net.invite("sip:bob@lab.test")).status()).isEqualTo(500);
  }
}
