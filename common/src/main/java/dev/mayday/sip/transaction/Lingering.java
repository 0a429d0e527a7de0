package dev.mayday.sip.transaction;

import dev.mayday.sip.transport.Scheduler;
import io.netty.util.collection.LongObjectHashMap;
import java.util.ArrayDeque;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What is left of finished transactions, each for the same time. There are hundreds of thousands
 * under load, so an entry is a key and a reference, and those of one moment share a timer.
 */
final class Lingering<V> {
  private final Scheduler scheduler;
  private final long lifetime;
  private final ArrayDeque<Batch> batches = new ArrayDeque<>();
  private LongObjectHashMap<V> entries = new LongObjectHashMap<>();

  private static final class Batch {
    final long closes;
    long[] keys = new long[8];
    int count;

    Batch(long closes) {
      this.closes = closes;
    }
  }

  Lingering(Scheduler scheduler, long lifetime) {
    this.scheduler = scheduler;
    this.lifetime = lifetime;
  }

  /** Keeps the value for the lifetime, and at most a hundredth longer. */
  void put(long key, V value) {
    long now = scheduler.now();
    Batch batch = batches.peekLast();
    if (batch == null || now > batch.closes) {
      batch = new Batch(now + lifetime / 100);
      batches.add(batch);
      scheduler.schedule(lifetime + lifetime / 100, this::expireOldest);
    }
    if (batch.count == batch.keys.length) {
      batch.keys = Arrays.copyOf(batch.keys, batch.count * 2);
    }
    batch.keys[batch.count++] = key;
    entries.put(key, value);
  }

  @Nullable V get(long key) {
    return entries.get(key);
  }

  int size() {
    return entries.size();
  }

  private void expireOldest() {
    Batch batch = batches.remove();
    for (int i = 0; i < batch.count; i++) {
      entries.remove(batch.keys[i]);
    }
    if (batches.isEmpty()) {
      entries = new LongObjectHashMap<>(); // The table itself never shrinks.
    }
  }
}
