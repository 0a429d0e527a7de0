package dev.mayday.sip.transport;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hashed timing wheel. Setting and cancelling a timer cost a few stores, which matters because
 * nearly every SIP timer is cancelled. A timer fires up to one tick late and never early.
 */
final class TimerWheel {
  static final int TICK_MILLIS = 10;
  private static final int SLOTS = 4096;

  private final @Nullable Entry[] slots = new Entry[SLOTS];
  private long tick;
  private int size;

  TimerWheel(long now) {
    tick = now / TICK_MILLIS;
  }

  boolean isEmpty() {
    return size == 0;
  }

  Scheduler.Timer add(long now, long delay, Runnable task) {
    if (size == 0) {
      tick = Math.max(tick, now / TICK_MILLIS);
    }
    Entry entry = new Entry(Math.max(tick, (now + delay) / TICK_MILLIS) + 1, task);
    entry.next = slots[entry.slot()];
    if (entry.next != null) {
      entry.next.previous = entry;
    }
    slots[entry.slot()] = entry;
    size++;
    return entry;
  }

  /** The time before which no timer is due, looking no further ahead than so many milliseconds. */
  long quietUntil(long horizon) {
    long last = tick + horizon / TICK_MILLIS;
    long next = tick + 1;
    while (next < last && slots[(int) (next % SLOTS)] == null) {
      next++;
    }
    return next * TICK_MILLIS;
  }

  /** Hands each task that is due to the runner. A task may set and cancel timers. */
  void advanceTo(long now, Consumer<Runnable> runner) {
    while (size > 0 && tick < now / TICK_MILLIS) {
      tick++;
      // A cancelled entry keeps its link to the next, so the walk survives any cancellation.
      for (Entry entry = slots[(int) (tick % SLOTS)]; entry != null; entry = entry.next) {
        Runnable task = entry.task;
        if (task != null && entry.due <= tick) {
          entry.cancel();
          runner.accept(task);
        }
      }
    }
  }

  private final class Entry implements Scheduler.Timer {
    final long due;
    @Nullable Runnable task;
    @Nullable Entry previous;
    @Nullable Entry next;

    Entry(long due, Runnable task) {
      this.due = due;
      this.task = task;
    }

    int slot() {
      return (int) (due % SLOTS);
    }

    @Override
    public void cancel() {
      if (task == null) {
        return;
      }
      if (previous == null) {
        slots[slot()] = next;
      } else {
        previous.next = next;
      }
      if (next != null) {
        next.previous = previous;
      }
      task = null;
      previous = null;
      size--;
    }
  }
}
