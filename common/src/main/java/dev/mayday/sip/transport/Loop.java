package dev.mayday.sip.transport;

import io.netty.channel.EventLoop;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * One of Vert.x's event loops, with a timer wheel. Tasks run in its Vert.x context, so an HTTP or
 * Redis request that one of them makes is answered on the same loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The context reports what a task throws.
public final class Loop implements Scheduler {
  private static final long ORIGIN = System.nanoTime();
  private static final long NEVER = Long.MAX_VALUE;
  private static final long LONGEST_SLEEP_MILLIS = 100;

  private final ContextInternal context;
  private final EventLoop eventLoop;
  private final TimerWheel wheel;
  private long wakesAt = NEVER;
  private volatile boolean closed;

  Loop(Vertx vertx) {
    context = ((VertxInternal) vertx).createEventLoopContext();
    eventLoop = context.nettyEventLoop();
    wheel = new TimerWheel(now());
  }

  EventLoop eventLoop() {
    return eventLoop;
  }

  @Override
  public long now() {
    return nanos() / 1_000_000;
  }

  @Override
  public long nanos() {
    return System.nanoTime() - ORIGIN;
  }

  @Override
  public void at(long nanos, Runnable task) {
    eventLoop.schedule(() -> run(task), nanos - nanos(), TimeUnit.NANOSECONDS);
  }

  @Override
  public Timer schedule(long delayMillis, Runnable task) {
    if (!eventLoop.inEventLoop()) {
      throw new IllegalStateException("A timer must be set on its own event loop");
    }
    long now = now();
    Timer timer = wheel.add(now, delayMillis, task);
    wakeBy(now + Math.min(delayMillis + TimerWheel.TICK_MILLIS, LONGEST_SLEEP_MILLIS));
    return timer;
  }

  @Override
  public void execute(Runnable task) {
    try {
      eventLoop.execute(() -> run(task));
    } catch (RejectedExecutionException shuttingDown) {
      closed = true;
    }
  }

  /** Runs a task at once if this is the calling thread's loop, and else soon. */
  public void dispatch(Runnable task) {
    if (eventLoop.inEventLoop()) {
      run(task);
    } else {
      execute(task);
    }
  }

  @Override
  public void afterReading(Runnable task) {
    // Netty runs plain tasks until none is left, but fetches scheduled ones once a turn.
    eventLoop.schedule(() -> run(task), 0, TimeUnit.NANOSECONDS);
  }

  /** Stops the timers. */
  void close() {
    closed = true;
  }

  private void run(Runnable task) {
    context.dispatch(task);
  }

  /** Waking costs more than a message does, so the loop sleeps through ticks with nothing due. */
  private void wakeBy(long time) {
    if (time < wakesAt && !closed) {
      wakesAt = time;
      eventLoop.schedule(() -> tick(time), time - now(), TimeUnit.MILLISECONDS);
    }
  }

  private void tick(long plannedFor) {
    if (plannedFor == wakesAt && !closed) {
      wheel.advanceTo(now(), this::run);
      wakesAt = NEVER;
      if (!wheel.isEmpty()) {
        wakeBy(wheel.quietUntil(LONGEST_SLEEP_MILLIS));
      }
    }
  }
}
