package dev.mayday.sip.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TimerWheelTest {
  private long now;

  @Property(seed = "5", tries = 20)
  void everyTimerFiresOnceWithinATickUnlessItIsCancelledEvenByAnother(@ForAll long seed) {
    Random random = new Random(seed);
    now = random.nextInt(100_000);
    TimerWheel wheel = new TimerWheel(0);
    List<Scheduler.Timer> timers = new ArrayList<>();
    Set<Integer> pending = new HashSet<>();
    for (int step = 0; step < 1000 || !wheel.isEmpty(); step++, now++) {
      wheel.advanceTo(now, Runnable::run);
      if (step < 1000) {
        int id = timers.size();
        // Some share a slot with timers that are due one turn of the wheel earlier.
        long delay = random.nextInt(50) + (random.nextBoolean() ? 0 : 40_960L);
        long due = now + delay;
        Runnable task =
            () -> {
              assertThat(pending.remove(id)).isTrue();
              assertThat(now).isBetween(due, due + TimerWheel.TICK_MILLIS);
              int victim = Math.max(0, id - random.nextInt(20));
              timers.get(victim).cancel();
              pending.remove(victim);
            };
        pending.add(id);
        timers.add(wheel.add(now, delay, task));
      }
    }
    assertThat(pending).isEmpty();
  }
}
