package dev.mayday.testing;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;

/** Waits for something to happen, for no longer than it takes. */
public final class Await {
  /** Long enough for a loaded machine. Only a failing test waits this long. */
  public static final Duration PATIENCE = Duration.ofSeconds(30);

  private Await() {}

  public static <T> T result(Future<T> future) {
    try {
      return future.await(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      throw new AssertionError("No result in " + PATIENCE, e);
    }
  }

  /** Polls until the condition holds. One that throws does not hold yet. */
  public static void until(String what, Callable<Boolean> condition) {
    until(what, PATIENCE, condition);
  }

  /** The same for what takes long by its nature. */
  public static void until(String what, Duration patience, Callable<Boolean> condition) {
    long deadline = System.nanoTime() + patience.toNanos();
    Exception last = null;
    while (System.nanoTime() - deadline < 0) {
      try {
        if (condition.call()) {
          return;
        }
      } catch (Exception e) {
        last = e;
      }
      LockSupport.parkNanos(10_000_000);
    }
    throw new AssertionError("Waited in vain until " + what, last);
  }
}
