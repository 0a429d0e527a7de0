package dev.mayday.store;

import static dev.mayday.testing.Await.result;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Await;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.internal.VertxInternal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Executor;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** What every store does. {@link StoreTest} runs it against each. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class StoreContract {
  private static final Duration LONG = Duration.ofMinutes(10);
  private static final Duration SHORT = Duration.ofMillis(30);

  final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(2));
  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  Store store;

  /** The same records, as another replica sees them. */
  Store sibling;

  abstract void open(Path folder) throws Exception;

  <T extends AutoCloseable> T closedAtTheEnd(T server) {
    started.push(server);
    return server;
  }

  void connect(RedisSettings settings) {
    store = connected(settings);
    sibling = connected(settings);
  }

  Store connected(RedisSettings settings) {
    RedisSettings patient =
        settings.with(null, settings.sentinelPassword(), settings.trust(), Await.PATIENCE);
    Store opened = Store.inRedis(vertx, patient, new SimpleMeterRegistry());
    Await.until("Redis answers", () -> result(opened.get("none", "none")) == null);
    return opened;
  }

  @BeforeAll
  void start(@TempDir Path folder) throws Exception {
    open(folder);
  }

  @AfterAll
  void stop() throws Exception {
    result(vertx.close());
    for (AutoCloseable server : started) {
      server.close();
    }
  }

  @Test
  void aRecordComesBackByteForByteUnderAnyId() {
    byte[] record = {0, -1, '\r', '\n', -128};
    String id = "a b:{c}*\r\nü@host";
    result(store.put("bytes", id, record, LONG));

    assertThat(result(sibling.get("bytes", id))).isEqualTo(record);
    assertThat(result(sibling.get("other", id))).isNull();
    assertThat(result(sibling.list("bytes", 5))).extracting(Store.Entry::id).containsExactly(id);
  }

  @Test
  void aRecordIsGoneAfterItsLifetime() {
    result(store.put("brief", "a", new byte[] {1}, SHORT));

    Await.until("it expires", () -> result(sibling.get("brief", "a")) == null);
    assertThat(result(store.list("brief", 5))).isEmpty();
    assertThat(result(store.replace("brief", "a", null, new byte[] {2}, LONG))).isTrue();
  }

  @Test
  void onlyOneOfManyWhoDeleteARecordGetsIt() {
    result(store.put("once", "a", new byte[] {1}, LONG));

    assertThat(atOnce(20, i -> either(i).delete("once", "a")))
        .filteredOn(record -> record != null)
        .hasSize(1);
  }

  @Test
  void aSwapNeedsTheExpectedRecord() {
    byte[] one = {1};
    byte[] two = {2};
    assertThat(result(store.replace("swap", "a", one, two, LONG))).isFalse();
    assertThat(result(store.replace("swap", "a", null, one, null))).isFalse();
    assertThat(result(store.replace("swap", "a", null, one, LONG))).isTrue();
    assertThat(result(store.replace("swap", "a", null, two, LONG))).isFalse();
    assertThat(result(store.replace("swap", "a", one, two, null))).isTrue();
    assertThat(result(store.get("swap", "a"))).isEqualTo(two);
    assertThat(result(store.replace("swap", "a", two, null, null))).isTrue();
    assertThat(result(store.get("swap", "a"))).isNull();
  }

  @Test
  void anUpdateWithNoLifetimeNeitherMakesNorProlongsARecord() {
    Records<Long> counts = counts(store, "kept", 1);
    assertThat(result(counts.update("a", null, none -> 1L))).isNull();

    result(counts.put("a", 1L, SHORT));
    Await.until("it expires", () -> result(counts.update("a", null, n -> n + 1)) == null);
  }

  @Test
  void noneOfSeveralSimultaneousUpdatesIsLost() {
    atOnce(10, i -> counts(either(i), "sum", 1).update("a", LONG, n -> n == null ? 1 : n + 1));

    assertThat(result(counts(store, "sum", 1).get("a"))).isEqualTo(10);
  }

  @Test
  void aRecordOfAnotherVersionOrADamagedOneCountsAsAbsent() {
    result(counts(store, "mixed", 2).put("newer", 5L, LONG));
    result(store.put("mixed", "cut", new RecordWriter(1).toBytes(), LONG));

    Records<Long> counts = counts(store, "mixed", 1);
    assertThat(result(counts.get("newer"))).isNull();
    assertThat(result(counts.get("cut"))).isNull();
    assertThat(result(counts.list(5))).isEmpty();
  }

  @Test
  void aListHasEveryRecordOfItsKindUpToTheLimit() {
    atOnce(1500, i -> counts(store, "many", 1).put("id" + i, (long) i, LONG));

    Records<Long> counts = counts(sibling, "many", 1);
    assertThat(result(counts.list(2000)))
        .hasSize(1500)
        .doesNotHaveDuplicates()
        .allMatch(entry -> entry.id().equals("id" + entry.value()));
    assertThat(result(counts.list(7))).hasSize(7);
  }

  @Test
  void twoReplicasNeverLendTheSameKey() {
    List<OptionalInt> taken = atOnce(300, i -> either(i).pool("race", 200, LONG).take("call" + i));

    assertThat(taken.stream().flatMapToInt(OptionalInt::stream).sorted().toArray())
        .isEqualTo(IntStream.range(0, 200).toArray());
    assertThat(result(store.pool("race", 200, LONG).free())).isZero();

    atOnce(300, i -> either(i + 1).pool("race", 200, LONG).release("call" + i));
    assertThat(result(store.pool("race", 200, LONG).free())).isEqualTo(200);
  }

  @Test
  void aHolderThatAsksAgainGetsTheSameKey() {
    KeyPool pool = store.pool("again", 3, LONG);
    OptionalInt key = result(pool.take("0"));

    assertThat(result(sibling.pool("again", 3, LONG).take("0"))).isEqualTo(key);
    assertThat(result(pool.free())).isEqualTo(2);
  }

  @Test
  void theKeyThatHasBeenFreeLongestIsLentFirst() {
    KeyPool pool = store.pool("order", 4, LONG);
    List.of("a", "b", "c").forEach(holder -> result(pool.take(holder)));
    List.of("c", "a", "b").forEach(holder -> result(pool.release(holder)));

    assertThat(List.of("d", "e", "f", "g").stream().map(h -> result(pool.take(h)).getAsInt()))
        .containsExactly(3, 2, 0, 1);
  }

  @Test
  void aKeyComesBackWhenItsLeaseEndsAndItsOldHolderCannotFreeItAgain() {
    KeyPool pool = store.pool("lease", 1, Duration.ofMillis(700));
    assertThat(result(pool.take("old"))).hasValue(0);
    Await.until("the lease ends", () -> result(pool.take("new")).isPresent());

    assertThat(result(pool.release("old"))).isEmpty();
    assertThat(result(pool.release("stranger"))).isEmpty();
  }

  @Test
  void anAnswerComesOnTheLoopThatAsked() {
    for (Executor loop : loops()) {
      Promise<Boolean> same = Promise.promise();
      loop.execute(
          () -> {
            Thread asker = Thread.currentThread();
            store
                .get("none", "a")
                .compose(none -> store.list("none", 1))
                .onSuccess(none -> same.complete(asker.equals(Thread.currentThread())));
          });
      assertThat(result(same.future())).isTrue();
    }
  }

  /** Netty's own, where no Vert.x context is current. */
  private List<Executor> loops() {
    List<Executor> loops = new ArrayList<>();
    ((VertxInternal) vertx).nettyEventLoopGroup().forEach(loops::add);
    return loops;
  }

  private <T> List<T> atOnce(int count, IntFunction<Future<T>> operation) {
    List<Executor> loops = loops();
    List<Future<T>> all = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int index = i;
      Promise<T> done = Promise.promise();
      loops.get(i % loops.size()).execute(() -> operation.apply(index).onComplete(done));
      all.add(done.future());
    }
    return result(Future.all(all)).list();
  }

  private Store either(int i) {
    return i % 2 == 0 ? store : sibling;
  }

  private static Records<Long> counts(Store store, String kind, int version) {
    return new Records<>(store, kind, version, (n, out) -> out.number(n), RecordReader::number);
  }
}
