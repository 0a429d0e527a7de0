package dev.mayday.lab.load;

import dev.mayday.lab.load.Failure.Cause;
import dev.mayday.lab.phone.Answer;
import dev.mayday.sip.transport.Scheduler;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Starts each call when it is due, however many are unanswered, and sees it to its end. A generator
 * that waited for answers would slow down with the core, and hide the delays that it should find.
 */
final class Generator {
  private static final long MILLI = 1_000_000;

  /** When behind, it reads its sockets after so many starts, or it would cause retransmissions. */
  private static final int STARTS_PER_TURN = 16;

  /** A call that is later than this is not started, so a run ends on time whatever its rate. */
  private static final long LATEST_START_NANOS = 5000 * MILLI;

  /** How long the end of the run waits for the CANCEL of a call that has already failed. */
  private static final long CANCEL_MILLIS = 1000;

  private static final long STOP_TICK_MILLIS = 10;
  private static final double SLOWEST_STOP_RATE = 2000;

  private enum State {
    RINGING,
    /** Told to stop before it was answered. */
    CANCELLING,
    HELD,
    ENDING,
    /** It has been counted for the last time. */
    OVER
  }

  private final Plan plan;
  private final Scheduler clock;
  private final Function<Kind, Attempt> callers;
  private final Tally tally;
  private final Set<Flight> flights = new LinkedHashSet<>();
  private final Promise<Void> finished = Promise.promise();
  private final Runnable turn = this::startDueCalls;
  private long origin;
  private long next;
  private boolean stopped;

  Generator(Plan plan, Scheduler clock, Function<Kind, Attempt> callers, Tally tally) {
    this.plan = plan;
    this.clock = clock;
    this.callers = callers;
    this.tally = tally;
  }

  /** Completes when the last call is over. Any thread may call it. */
  Future<Void> run() {
    clock.execute(
        () -> {
          tally.begin();
          origin = clock.nanos();
          startDueCalls();
          closeSecondAt(origin + 1000 * MILLI);
        });
    return finished.future();
  }

  /** Starts no more calls and ends the others, not all at once. Any thread may call it. */
  void stop() {
    clock.execute(
        () -> {
          stopped = true;
          endInTurn(List.copyOf(flights).iterator());
          finishIfIdle();
        });
  }

  private void startDueCalls() {
    int started = 0;
    while (hasCallsToStart()) {
      long dueMillis = plan.schedule().dueMillis(next);
      long due = origin + dueMillis * MILLI;
      long late = clock.nanos() - due;
      if (late < 0) {
        clock.at(due, turn);
        return;
      }
      if (started == STARTS_PER_TURN) {
        clock.afterReading(turn);
        return;
      }
      Kind kind = plan.mix().kindOf(next++);
      tally.due(kind, late);
      if (late > LATEST_START_NANOS) {
        tally.failed(kind, dueMillis, Failure.of(Cause.NOT_STARTED));
      } else {
        new Flight(kind, dueMillis, callers.apply(kind)).follow();
        started++;
      }
    }
    finishIfIdle();
  }

  private void closeSecondAt(long time) {
    clock.at(
        time,
        () -> {
          if (!finished.future().isComplete()) {
            tally.closeSecond();
            closeSecondAt(time + 1000 * MILLI);
          }
        });
  }

  private void endInTurn(Iterator<Flight> remaining) {
    double rate = Math.max(SLOWEST_STOP_RATE, plan.schedule().peakRate());
    for (int i = 0; i < rate * STOP_TICK_MILLIS / 1000 && remaining.hasNext(); i++) {
      remaining.next().hangUp();
    }
    if (remaining.hasNext()) {
      clock.schedule(STOP_TICK_MILLIS, () -> endInTurn(remaining));
    }
  }

  private boolean hasCallsToStart() {
    return !stopped && next < plan.schedule().calls();
  }

  private void finishIfIdle() {
    if (!hasCallsToStart() && flights.isEmpty() && !finished.future().isComplete()) {
      tally.closeSecond();
      finished.complete();
    }
  }

  /** One call from its start to its end. It fails at most once, and always has a timer running. */
  private final class Flight {
    private final Kind kind;
    private final long dueMillis;
    private final Attempt attempt;
    private State state = State.RINGING;
    private Scheduler.Timer timer = Scheduler.Timer.NONE;

    Flight(Kind kind, long dueMillis, Attempt attempt) {
      this.kind = kind;
      this.dueMillis = dueMillis;
      this.attempt = attempt;
    }

    void follow() {
      flights.add(this);
      after(plan.timeout().toMillis(), this::giveUp);
      attempt.answer().onSuccess(this::answered);
    }

    private void answered(Answer answer) {
      if (state == State.OVER) {
        return;
      }
      if (answer.isSuccess()) {
        connected();
      } else if (state == State.CANCELLING && answer.status() == 487) {
        leave();
      } else {
        fail(Failure.of(answer));
      }
    }

    private void connected() {
      tally.connected(kind, clock.nanos() - origin - dueMillis * MILLI);
      if (!kind.isCall()) {
        leave();
      } else if (state == State.CANCELLING) {
        awaitBye();
      } else if (plan.hold().isZero()) {
        bye();
      } else {
        state = State.HELD;
        tally.held(1);
        after(plan.hold().toMillis(), this::hangUp);
        attempt.ended().onSuccess(ended -> dropped());
      }
    }

    void hangUp() {
      if (state == State.HELD) {
        tally.held(-1);
        bye();
      } else if (state == State.RINGING && kind.isCall()) {
        state = State.CANCELLING;
        attempt.hangUp().onSuccess(this::byeAnswered);
      }
    }

    private void bye() {
      awaitBye();
      attempt.hangUp().onSuccess(this::byeAnswered);
    }

    private void awaitBye() {
      state = State.ENDING;
      after(plan.timeout().toMillis(), () -> byeAnswered(false));
    }

    private void byeAnswered(boolean accepted) {
      if (state == State.ENDING && accepted) {
        leave();
      } else if (state == State.ENDING) {
        fail(Failure.of(Cause.BYE_FAILED));
      }
    }

    private void dropped() {
      if (state == State.HELD) {
        tally.held(-1);
        fail(Failure.of(Cause.DROPPED));
      }
    }

    private void giveUp() {
      state = State.OVER;
      tally.failed(kind, dueMillis, Failure.of(Cause.TIMEOUT));
      after(CANCEL_MILLIS, this::leave);
      attempt.hangUp().onSuccess(accepted -> leave());
    }

    private void fail(Failure failure) {
      tally.failed(kind, dueMillis, failure);
      leave();
    }

    private void leave() {
      state = State.OVER;
      timer.cancel();
      flights.remove(this);
      finishIfIdle();
    }

    private void after(long millis, Runnable task) {
      timer.cancel();
      timer = clock.schedule(millis, task);
    }
  }
}
