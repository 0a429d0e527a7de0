package dev.mayday.service;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/**
 * Chooses the calls to capture when there are too many: one in a power of two, by a hash of the
 * Call-ID that every service computes alike. Those chosen at one in eight are among those chosen at
 * one in four, so services that see different rates still have the busiest one's calls in common.
 *
 * <p>A call is judged once, at its first request, and is then captured whole or not at all.
 */
final class CallSampler {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
  private static final long LONG_CALL = TimeUnit.HOURS.toNanos(1);

  private final int callsPerSecond;
  private final LongSupplier nanoTime;

  private final Recent chosen = new Recent(16_384);
  private final Recent passedOver = new Recent(4096);
  private final AtomicInteger callsThisSecond = new AtomicInteger();
  private volatile long secondStart;
  private volatile int oneIn = 1;
  private volatile int sparsest = 1;
  private long sparsestAt;

  CallSampler(int callsPerSecond, LongSupplier nanoTime) {
    this.callsPerSecond = callsPerSecond;
    this.nanoTime = nanoTime;
    this.secondStart = nanoTime.getAsLong();
  }

  int oneIn() {
    return nanoTime.getAsLong() - secondStart > 2 * SECOND ? 1 : oneIn;
  }

  /** For a request outside any dialog, which may be a call's first. One that insists is chosen. */
  boolean admits(String callId, boolean insists) {
    int hash = hash(callId);
    if (chosen.holds(hash) || (passedOver.holds(hash) && !insists)) {
      return chosen.holds(hash);
    }
    long now = nanoTime.getAsLong();
    if (callsThisSecond.incrementAndGet() > 2L * callsPerSecond * oneIn
        || now - secondStart >= SECOND) {
      adjust(now);
    }
    boolean admitted = insists || isAmong(hash, oneIn);
    (admitted ? chosen : passedOver).add(hash);
    return admitted;
  }

  /** For any other message. A call that even the sparsest sampling takes need not be remembered. */
  boolean follows(String callId) {
    int hash = hash(callId);
    return isAmong(hash, sparsest) || chosen.holds(hash);
  }

  /** Runs once a second, and a few times more when a burst begins. */
  private synchronized void adjust(long now) {
    long elapsed = now - secondStart;
    long rate = callsThisSecond.get() * SECOND / Math.max(SECOND, elapsed);
    if (elapsed >= SECOND) {
      callsThisSecond.set(0);
      secondStart = now;
    }
    int next = 1;
    while ((long) next * callsPerSecond < rate) {
      next *= 2;
    }
    oneIn = next;
    if (next >= sparsest || now - sparsestAt > LONG_CALL) {
      sparsest = next;
      sparsestAt = now;
    }
  }

  private static boolean isAmong(int hash, int oneIn) {
    return (hash >>> 16) % oneIn == 0;
  }

  /** Java's string hash is the same in every JVM. MurmurHash3's last steps spread its bits. */
  private static int hash(String callId) {
    int hash = callId.hashCode();
    hash = (hash ^ (hash >>> 16)) * 0x85ebca6b;
    hash = (hash ^ (hash >>> 13)) * 0xc2b2ae35;
    return hash ^ (hash >>> 16);
  }

  /** The hashes of the latest calls: at least a generation of them, and at most two. */
  private static final class Recent {
    private final int generation;
    private volatile Set<Integer> newer = ConcurrentHashMap.newKeySet();
    private volatile Set<Integer> older = Set.of();

    Recent(int generation) {
      this.generation = generation;
    }

    boolean holds(int hash) {
      return newer.contains(hash) || older.contains(hash);
    }

    void add(int hash) {
      Set<Integer> current = newer;
      if (current.add(hash) && current.size() >= generation) {
        older = current;
        newer = ConcurrentHashMap.newKeySet();
      }
    }
  }
}
