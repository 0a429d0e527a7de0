package dev.mayday.store;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.function.LongSupplier;

/** A pool of one process. Every event loop draws on it, so it has a lock, held for a few steps. */
final class MemoryKeyPool implements KeyPool {
  private record Lease(int key, long end) {}

  private final int size;
  private final long leaseNanos;
  private final LongSupplier nanoTime;

  /** By holder. All leases are equally long, so the first one ends first. */
  private final Map<String, Lease> leases = new LinkedHashMap<>();

  private final Queue<Integer> returned = new ArrayDeque<>();
  private int firstUnused;

  MemoryKeyPool(int size, Duration lease, LongSupplier nanoTime) {
    this.size = size;
    this.leaseNanos = lease.toNanos();
    this.nanoTime = nanoTime;
  }

  @Override
  public synchronized Future<OptionalInt> take(String holder) {
    long now = endLeases();
    Lease held = leases.remove(holder);
    if (held == null && leases.size() == size) {
      return Future.succeededFuture(OptionalInt.empty());
    }
    int key = held != null ? held.key() : firstUnused < size ? firstUnused++ : returned.remove();
    leases.put(holder, new Lease(key, now + leaseNanos));
    return Future.succeededFuture(OptionalInt.of(key));
  }

  @Override
  public synchronized Future<OptionalInt> release(String holder) {
    endLeases();
    Lease held = leases.remove(holder);
    if (held == null) {
      return Future.succeededFuture(OptionalInt.empty());
    }
    returned.add(held.key());
    return Future.succeededFuture(OptionalInt.of(held.key()));
  }

  @Override
  public synchronized Future<Integer> free() {
    endLeases();
    return Future.succeededFuture(size - leases.size());
  }

  /** Takes back the keys whose time is up, and gives the time. */
  private long endLeases() {
    long now = nanoTime.getAsLong();
    for (var oldest = leases.values().iterator(); oldest.hasNext(); ) {
      Lease lease = oldest.next();
      if (lease.end() - now > 0) {
        break;
      }
      oldest.remove();
      returned.add(lease.key());
    }
    return now;
  }
}
