package dev.mayday.store;

import static dev.mayday.testing.Await.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.testing.Await;
import dev.mayday.testing.RedisServer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RedisOutageTest {
  private final Vertx vertx = Vertx.vertx();
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private RedisServer server;
  private Store store;

  @BeforeEach
  void start(@TempDir Path folder) {
    server = new RedisServer(folder);
  }

  @AfterEach
  void stop() {
    result(vertx.close());
    server.close();
  }

  @Test
  void aRedisThatHangsCostsOneDeadlineAndIsUsedAgainWhenItAnswers() {
    open();
    awaitRecovery();
    server.freeze();

    assertThatThrownBy(() -> result(store.get("a", "b"))).hasMessage("Redis is unavailable");
    assertThat(store.get("a", "b").failed()).as("the next call fails at once").isTrue();
    assertThat(store.pool("a", 1, Duration.ofHours(1)).take("b").failed()).isTrue();
    assertThat(up()).isFalse();
    assertThat(meters.counter("mayday.store.failures").count()).isGreaterThanOrEqualTo(3);

    server.thaw();
    awaitRecovery();
  }

  @Test
  void aDeadRedisIsNoticedWithoutACallAndIsUsedAgainAfterItsRestart() {
    open();
    awaitRecovery();
    server.close();
    Await.until("the loss is noticed", () -> !up());
    assertThat(store.get("a", "b").failed()).isTrue();

    server.start();
    awaitRecovery();
  }

  @Test
  void aStoreOpensWhileRedisHangs() {
    server.freeze();
    open();
    assertThatThrownBy(() -> result(store.get("a", "b"))).hasMessage("Redis is unavailable");

    server.thaw();
    awaitRecovery();
  }

  @Test
  void anOutageLeavesNoConnectionBehind() {
    open();
    awaitRecovery();
    server.cli("REPLICAOF", "127.0.0.1", server.port());
    Await.until("writes are refused thrice", () -> refusedWrites() >= 3);
    server.cli("REPLICAOF", "NO", "ONE");
    awaitRecovery();

    Await.until(
        "only the store and redis-cli are connected",
        () -> server.cli("CLIENT", "LIST").lines().count() == 2);
  }

  private int refusedWrites() {
    String errors = server.cli("INFO", "errorstats");
    return Integer.parseInt(errors.replaceAll("(?s).*READONLY:count=(\\d+).*", "$1"));
  }

  private void open() {
    store = Store.inRedis(vertx, RedisSettings.parse(server.url()), meters);
  }

  private void awaitRecovery() {
    Await.until("the store works", () -> result(store.get("a", "b")) == null && up());
  }

  private boolean up() {
    return meters.get("mayday.store.up").gauge().value() == 1;
  }
}
