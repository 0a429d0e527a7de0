package dev.mayday.testing;

import dev.mayday.sip.transport.Scheduler;
import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * A scheduler whose time passes only when the test says so. Everything runs on the test's thread.
 */
public final class VirtualClock implements Scheduler {
  private record Task(long due, long order, Runnable work) {}

  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::due).thenComparingLong(Task::order));
  private long now;
  private long order;

  @Override
  public long now() {
    return now;
  }

  @Override
  public Timer schedule(long delayMillis, Runnable work) {
    Task task = new Task(now + delayMillis, order++, work);
    tasks.add(task);
    return () -> tasks.remove(task);
  }

  @Override
  public void execute(Runnable work) {
    schedule(0, work);
  }

  @Override
  public void afterReading(Runnable work) {
    schedule(0, work);
  }

  /** Runs, in order, everything that falls due in this time. */
  public void advance(long millis) {
    long until = now + millis;
    while (!tasks.isEmpty() && tasks.peek().due() <= until) {
      Task task = tasks.remove();
      now = Math.max(now, task.due());
      task.work().run();
    }
    now = Math.max(now, until);
  }

  /** Lets time pass inside a task, as if it were slow. */
  public void spend(long millis) {
    now += millis;
  }

  public int pendingTasks() {
    return tasks.size();
  }
}
