package dev.mayday.sip.transport;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.concurrent.Executor;

/** One event loop's clock and timers. Tests put a virtual clock in its place. */
public interface Scheduler extends Executor {
  /** Something that will happen unless it is cancelled first. */
  interface Timer {
    /** A timer that is not running, to stand in a field until one is. */
    Timer NONE = () -> {};

    /** Does nothing if the timer has fired. Call it on the timer's own loop. */
    void cancel();
  }

  /** Milliseconds on a clock that never goes back and has no fixed origin. */
  long now();

  /** Call it on this loop. */
  Timer schedule(long delayMillis, Runnable task);

  /** The same clock in nanoseconds. */
  default long nanos() {
    return now() * 1_000_000;
  }

  /**
   * Runs a task at a time of {@link #nanos}. It is more punctual than {@link #schedule}, and costs
   * more.
   */
  default void at(long nanos, Runnable task) {
    schedule(Math.max(0, nanos - nanos() + 999_999) / 1_000_000, task);
  }

  /** Runs a task on this loop soon. It may be called from any thread. */
  @Override
  void execute(Runnable task);

  /** Runs a task once the loop has read its sockets again. */
  void afterReading(Runnable task);

  /** The same result, delivered on this loop, of work that may finish on another thread. */
  default <T> Future<T> adopt(Future<T> elsewhere) {
    if (elsewhere.isComplete()) {
      return elsewhere.succeeded()
          ? Future.succeededFuture(elsewhere.result())
          : Future.failedFuture(elsewhere.cause());
    }
    Promise<T> here = Promise.promise();
    elsewhere.onComplete(result -> execute(() -> here.handle(result)));
    return here.future();
  }
}
