package dev.mayday.store;

import dev.mayday.store.Store.Entry;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The records of one kind, in memory. Each is held as one array, its end in nanoseconds and then
 * its bytes, which spares the collector an object per record.
 */
final class Shelf {
  /** What the map's node, the id's string and two arrays' headers take. */
  private static final int OVERHEAD = 104;

  private static final int SWEEPS_PER_PASS = 80;
  private static final int SMALLEST_SWEEP = 256;
  private static final int EVICTION_SAMPLE = 16;

  private final Map<String, byte[]> held = new ConcurrentHashMap<>();
  private final AtomicLong bytes = new AtomicLong();
  private Iterator<Map.Entry<String, byte[]>> cursor = Collections.emptyIterator();
  private int sweepSize;

  byte @Nullable [] get(String id, long now) {
    return unpack(held.get(id), now);
  }

  void put(String id, byte[] record, long end) {
    byte[] packed = pack(record, end);
    account(id, held.put(id, packed), packed);
  }

  byte @Nullable [] delete(String id, long now) {
    byte[] packed = held.remove(id);
    account(id, packed, null);
    return unpack(packed, now);
  }

  boolean replace(
      String id,
      byte @Nullable [] expected,
      byte @Nullable [] record,
      @Nullable Duration lifetime,
      long now) {
    byte[] before = held.get(id);
    if (!Arrays.equals(unpack(before, now), expected)) {
      return false;
    }
    if (record == null) {
      return before == null || swap(id, before, null);
    }
    if (lifetime != null) {
      return swap(id, before, pack(record, now + lifetime.toNanos()));
    }
    return before != null && expected != null && swap(id, before, pack(record, end(before)));
  }

  List<Entry<byte[]>> list(int limit, long now) {
    List<Entry<byte[]>> found = new ArrayList<>();
    for (var all = held.entrySet().iterator(); all.hasNext() && found.size() < limit; ) {
      Map.Entry<String, byte[]> next = all.next();
      byte[] record = unpack(next.getValue(), now);
      if (record != null) {
        found.add(new Entry<>(next.getKey(), record));
      }
    }
    return found;
  }

  int size() {
    return held.size();
  }

  long bytes() {
    return bytes.get();
  }

  synchronized void sweep(long now) {
    if (!cursor.hasNext()) {
      cursor = held.entrySet().iterator();
      sweepSize = SMALLEST_SWEEP;
    }
    sweepSize = Math.max(sweepSize, held.size() / SWEEPS_PER_PASS);
    for (int i = 0; i < sweepSize && cursor.hasNext(); i++) {
      Map.Entry<String, byte[]> next = cursor.next();
      if (end(next.getValue()) - now <= 0) {
        swap(next.getKey(), next.getValue(), null);
      }
    }
  }

  /** Drops the one of a few records that would end first. False when there is none. */
  synchronized boolean evict() {
    Map.Entry<String, byte[]> first = null;
    for (int i = 0; i < EVICTION_SAMPLE; i++) {
      if (!cursor.hasNext()) {
        cursor = held.entrySet().iterator();
      }
      if (cursor.hasNext()) {
        Map.Entry<String, byte[]> next = cursor.next();
        first = first == null || end(next.getValue()) - end(first.getValue()) < 0 ? next : first;
      }
    }
    if (first != null) {
      swap(first.getKey(), first.getValue(), null);
    }
    return first != null;
  }

  /** Arrays are equal only to themselves, so this fails after any other write of the id. */
  private boolean swap(String id, byte @Nullable [] before, byte @Nullable [] after) {
    boolean swapped =
        before == null
            ? held.putIfAbsent(id, after) == null
            : after == null ? held.remove(id, before) : held.replace(id, before, after);
    if (swapped) {
      account(id, before, after);
    }
    return swapped;
  }

  private void account(String id, byte @Nullable [] before, byte @Nullable [] after) {
    bytes.addAndGet(weight(id, after) - weight(id, before));
  }

  private static long weight(String id, byte @Nullable [] packed) {
    return packed == null ? 0 : (long) OVERHEAD + id.length() + packed.length;
  }

  private static byte[] pack(byte[] record, long end) {
    return ByteBuffer.allocate(Long.BYTES + record.length).putLong(end).put(record).array();
  }

  private static byte @Nullable [] unpack(byte @Nullable [] packed, long now) {
    return packed == null || end(packed) - now <= 0
        ? null
        : Arrays.copyOfRange(packed, Long.BYTES, packed.length);
  }

  private static long end(byte[] packed) {
    return ByteBuffer.wrap(packed).getLong();
  }
}
