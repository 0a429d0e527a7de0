package dev.mayday.lab.console;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Lets so many new calls in each second. A call that is refused stays refused at its next hop. */
final class Sampler {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  /** Several seconds' worth at any rate that one loop can collect. */
  private static final int REMEMBERED = 32_768;

  private final int callsPerSecond;
  private final LongSupplier nanoClock;
  private final Set<Integer> refused = new LinkedHashSet<>();
  private long secondBegan;
  private int offered;
  private int senderOneIn = 1;
  private int oneInBefore = 1;
  private long skipped;

  Sampler(int callsPerSecond, LongSupplier nanoClock) {
    this.callsPerSecond = callsPerSecond;
    this.nanoClock = nanoClock;
    this.secondBegan = nanoClock.getAsLong();
  }

  boolean admits(String callId) {
    if (refused.contains(callId.hashCode())) {
      return false;
    }
    turnSecond();
    if (++offered <= callsPerSecond) {
      return true;
    }
    skipped++;
    refused.add(callId.hashCode());
    if (refused.size() > REMEMBERED) {
      refused.remove(refused.iterator().next());
    }
    return false;
  }

  /** Notes that a service is itself capturing only one call in so many. */
  void senderKeeps(int oneIn) {
    turnSecond();
    senderOneIn = Math.max(senderOneIn, oneIn);
  }

  /** About how many calls there were for each one kept, in this second or the one before. */
  int oneIn() {
    turnSecond();
    return Math.max(oneInBefore, oneInNow());
  }

  long skipped() {
    return skipped;
  }

  private int oneInNow() {
    double here = Math.max(1, (double) offered / callsPerSecond);
    return (int) Math.ceil(here * senderOneIn);
  }

  private void turnSecond() {
    long now = nanoClock.getAsLong();
    if (now - secondBegan >= SECOND) {
      oneInBefore = now - secondBegan < 2 * SECOND ? oneInNow() : 1;
      secondBegan = now;
      offered = 0;
      senderOneIn = 1;
    }
  }
}
