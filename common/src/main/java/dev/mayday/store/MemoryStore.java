package dev.mayday.store;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The store of a service that runs alone. Every future is complete when it is returned. */
final class MemoryStore implements Store {
  private static final long SWEEP_MILLIS = 250;

  private final Map<String, Shelf> shelves = new ConcurrentHashMap<>();
  private final Map<String, KeyPool> pools = new ConcurrentHashMap<>();
  private final LongSupplier nanoTime;
  private final long capacity;
  private Runnable stopSweeping = () -> {};

  /** Beyond {@code capacity} bytes, records that are near their end make room for new ones. */
  MemoryStore(LongSupplier nanoTime, long capacity) {
    this.nanoTime = nanoTime;
    this.capacity = capacity;
  }

  void sweepOn(Vertx vertx) {
    long timer = vertx.setPeriodic(SWEEP_MILLIS, id -> sweep());
    stopSweeping = () -> vertx.cancelTimer(timer);
  }

  @Override
  public Future<byte @Nullable []> get(String kind, String id) {
    return Future.succeededFuture(shelf(kind).get(id, nanoTime.getAsLong()));
  }

  @Override
  public Future<Void> put(String kind, String id, byte[] record, Duration lifetime) {
    shelf(kind).put(id, record, nanoTime.getAsLong() + lifetime.toNanos());
    makeRoom();
    return Future.succeededFuture();
  }

  @Override
  public Future<byte @Nullable []> delete(String kind, String id) {
    return Future.succeededFuture(shelf(kind).delete(id, nanoTime.getAsLong()));
  }

  @Override
  public Future<Boolean> replace(
      String kind,
      String id,
      byte @Nullable [] expected,
      byte @Nullable [] record,
      @Nullable Duration lifetime) {
    boolean swapped = shelf(kind).replace(id, expected, record, lifetime, nanoTime.getAsLong());
    makeRoom();
    return Future.succeededFuture(swapped);
  }

  @Override
  public Future<List<Entry<byte[]>>> list(String kind, int limit) {
    return Future.succeededFuture(shelf(kind).list(limit, nanoTime.getAsLong()));
  }

  @Override
  public int heldHere(String kind) {
    return shelf(kind).size();
  }

  @Override
  public KeyPool pool(String name, int size, Duration lease) {
    return pools.computeIfAbsent(name, absent -> new MemoryKeyPool(size, lease, nanoTime));
  }

  @Override
  public boolean isShared() {
    return false;
  }

  @Override
  public Future<Void> close() {
    stopSweeping.run();
    return Future.succeededFuture();
  }

  /** Frees a part of what has expired, so that no call waits for a pass over everything. */
  void sweep() {
    long now = nanoTime.getAsLong();
    shelves.values().forEach(shelf -> shelf.sweep(now));
  }

  /** The heap that the records take, near enough. */
  long bytes() {
    long total = 0;
    for (Shelf shelf : shelves.values()) {
      total += shelf.bytes();
    }
    return total;
  }

  private Shelf shelf(String kind) {
    Shelf shelf = shelves.get(kind);
    return shelf != null ? shelf : shelves.computeIfAbsent(kind, absent -> new Shelf());
  }

  /** A full heap would end every call. The loss of an old record ends none. */
  private void makeRoom() {
    while (bytes() > capacity) {
      Shelf largest = null;
      for (Shelf shelf : shelves.values()) {
        largest = largest == null || shelf.bytes() > largest.bytes() ? shelf : largest;
      }
      if (largest == null || !largest.evict()) {
        return;
      }
    }
  }
}
