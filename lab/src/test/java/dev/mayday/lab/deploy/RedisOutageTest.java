package dev.mayday.lab.deploy;

import static dev.mayday.testing.Await.result;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.TestLab;
import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.RedisServer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole core on a Redis that hangs or dies. */
class RedisOutageTest {
  private static final List<String> CORE = List.of("pcscf", "ecscf", "lrf");

  private RedisServer redis;
  private TestLab lab;
  private Phone phone;

  @BeforeEach
  void start(@TempDir Path folder) {
    redis = new RedisServer(folder);
    lab = TestLab.in(folder.resolve("lab")).without("console");
    String store = "{secret: s, store: {url: '" + redis.url() + "', deadline: 1s}}";
    CORE.forEach(part -> lab.set(part, store));
    lab.set("pcscf", "ecscf-timeout: 20s").set("ecscf", "{lrf-timeout: 20s, psap-timeout: 20s}");
    phone = lab.start().phone();
    awaitStores(1);
  }

  @AfterEach
  void stop() {
    lab.close();
    redis.close();
  }

  @Test
  void whileRedisHangsCallsAreRoutedAndEndedAndAfterwardsNothingOfThemIsLeft() {
    Call before = answered();
    Await.until("its key is lent", () -> keysLent() == 1);
    redis.freeze();

    assertThat(result(answered().hangUp())).isTrue();
    awaitStores(0);
    assertThat(result(before.hangUp())).isTrue();
    assertReady();

    redis.thaw();
    awaitStores(1);
    Await.until("every key is free", () -> keysLent() == 0);
    Await.until("no call is on record", () -> redis.cli("KEYS", "mayday:*-call:*").isEmpty());
  }

  @Test
  void whileRedisIsDeadCallsAreRoutedAndAfterItsRestartTheyGetKeysAgain() {
    redis.close();

    Call during = answered();
    Await.until(
        "the PSAP has its place", () -> lab.atPsap(during.callId()).encode().contains("35.5"));
    assertReady();

    redis.start();
    awaitStores(1);
    assertThat(result(during.hangUp())).isTrue();
    assertThat(lab.atPsap(answered().callId()).encode()).contains("tel:+15551");
  }

  private Call answered() {
    Call call = phone.call(Dialling.of("112").at(TestLab.OLD_TOWN));
    Answer answer = result(call.answer());
    assertThat(answer.status()).isEqualTo(200);
    assertThat(String.valueOf(answer.psap())).contains("old-town");
    return call;
  }

  private double keysLent() {
    return lab.metric("lrf", "mayday_reference_keys")
        - lab.metric("lrf", "mayday_reference_keys_free");
  }

  private void assertReady() {
    assertThat(CORE)
        .allMatch(part -> Http.get(lab.http(part) + "/health/ready").statusCode() == 200);
  }

  private void awaitStores(int up) {
    for (String part : CORE) {
      Await.until(part + " has Redis " + up, () -> lab.metric(part, "mayday_store_up") == up);
    }
  }
}
