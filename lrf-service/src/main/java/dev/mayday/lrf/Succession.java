package dev.mayday.lrf;

import dev.mayday.store.Records;
import dev.mayday.store.Store;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes over the calls that a dead replica was watching, so that their keys are freed when they
 * end.
 *
 * <p>Each replica keeps a short-lived record alive and stands on a shared roll. One that finds
 * another's record gone subscribes to its calls and then strikes it off. A mistake does no harm:
 * the call is watched twice.
 */
final class Succession {
  private static final Logger log = LoggerFactory.getLogger(Succession.class);
  private static final long BEAT_MILLIS = 1000;
  private static final Duration SILENCE = Duration.ofSeconds(3);
  private static final String ROLL = "all";
  private static final int BATCH = 200;

  private final Vertx vertx;
  private final String self;
  private final ReferenceKeys keys;
  private final Consumer<Loan> watch;
  private final Duration lifetime;
  private final Records<Boolean> alive;
  private final Records<List<String>> roll;
  private volatile boolean busy;
  private volatile int beatsInARow;

  Succession(
      Vertx vertx,
      Store store,
      String self,
      ReferenceKeys keys,
      Duration lifetime,
      Consumer<Loan> watch) {
    this.vertx = vertx;
    this.self = self;
    this.keys = keys;
    this.watch = watch;
    this.lifetime = lifetime.plus(SILENCE);
    this.alive = new Records<>(store, "lrf", 1, (flag, out) -> out.flag(flag), in -> in.flag());
    this.roll =
        new Records<>(
            store,
            "lrfs",
            1,
            (all, out) -> out.list(all, (each, id) -> each.text(id)),
            in -> in.list(each -> each.text()));
  }

  /** It runs until Vert.x closes. */
  void start() {
    beat();
    vertx.setPeriodic(BEAT_MILLIS, timer -> beat());
  }

  private void beat() {
    alive
        .put(self, true, SILENCE)
        .compose(put -> roll.update(ROLL, lifetime, this::withSelf))
        .onComplete(this::look, down -> beatsInARow = 0);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // One beat ends before the next begins.
  private void look(@Nullable List<String> replicas) {
    // After an outage of the store, the others need a moment to show that they are alive.
    if (++beatsInARow < 3 || busy || replicas == null) {
      return;
    }
    busy = true;
    Future<?> turn = Future.succeededFuture();
    for (String replica : replicas) {
      turn =
          turn.compose(done -> alive.get(replica))
              .compose(sign -> sign == null ? succeed(replica) : Future.succeededFuture());
    }
    turn.onComplete(done -> busy = false);
  }

  private Future<Void> succeed(String dead) {
    log.info("An LRF has gone; this one now watches its calls");
    return adopt(keys.all().iterator(), dead)
        .compose(done -> roll.update(ROLL, null, all -> without(all, dead)))
        .mapEmpty();
  }

  /** In batches, so that no call waits behind it in the store's queue. */
  private Future<Void> adopt(Iterator<String> digits, String dead) {
    List<Future<?>> batch = new ArrayList<>();
    while (digits.hasNext() && batch.size() < BATCH) {
      batch.add(
          keys.find(digits.next())
              .compose(
                  loan ->
                      loan != null && loan.watcher().equals(dead)
                          ? inherit(loan)
                          : Future.succeededFuture()));
    }
    return batch.isEmpty()
        ? Future.succeededFuture()
        : Future.all(batch).compose(done -> adopt(digits, dead));
  }

  /** The watch comes first: the store may record the hand-over and then fail to say so. */
  private Future<Void> inherit(Loan loan) {
    watch.accept(loan.watchedBy(self));
    return keys.handOver(loan, self);
  }

  private List<String> withSelf(@Nullable List<String> replicas) {
    List<String> all = replicas == null ? new ArrayList<>() : new ArrayList<>(replicas);
    if (!all.contains(self)) {
      all.add(self);
    }
    return all;
  }

  private static @Nullable List<String> without(@Nullable List<String> replicas, String dead) {
    return replicas == null ? null : replicas.stream().filter(id -> !id.equals(dead)).toList();
  }
}
