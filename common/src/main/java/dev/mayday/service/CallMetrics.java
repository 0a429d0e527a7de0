package dev.mayday.service;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** What the P-CSCF and the E-CSCF both count of emergency calls. */
public final class CallMetrics {
  /** How the set-up of an emergency call ended. */
  public enum Outcome {
    ANSWERED,
    /** The caller gave up. */
    CANCELLED,
    /** A PSAP said no, with a 6xx. */
    DECLINED,
    /** A 380 told the phone to try another way. */
    ALTERNATIVE_SERVICE,
    /** Policy gave no answer at all. */
    IGNORED,
    FAILED;

    /** By the final response that the caller got. */
    public static Outcome of(int status) {
      return switch (status) {
        case 380 -> ALTERNATIVE_SERVICE;
        case 487 -> CANCELLED;
        default -> status < 300 ? ANSWERED : status >= 600 ? DECLINED : FAILED;
      };
    }
  }

  /** The kind of neighbour that was given up on. */
  public enum Hop {
    ECSCF,
    LRF,
    PSAP
  }

  private static final long[] SETUP_BUCKETS_MILLIS = {
    1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000
  };

  private final Map<Outcome, Counter> calls;
  private final Map<Hop, Counter> failovers;
  private final Timer setup;

  public CallMetrics(MeterRegistry meters) {
    calls =
        Metrics.counters(
            meters, "mayday.emergency.calls", "Emergency calls", "outcome", Outcome.class);
    failovers =
        Metrics.counters(
            meters, "mayday.failovers", "Neighbours given up on for the next", "hop", Hop.class);
    setup = setupTimer(meters, "mayday.call.setup", "From an emergency INVITE to its 2xx");
  }

  /** A histogram with the buckets that all set-up times share. */
  public static Timer setupTimer(MeterRegistry meters, String name, String description) {
    return Timer.builder(name)
        .description(description)
        .serviceLevelObjectives(
            LongStream.of(SETUP_BUCKETS_MILLIS)
                .mapToObj(Duration::ofMillis)
                .toArray(Duration[]::new))
        .register(meters);
  }

  /** Counts a call by its final response, which went back so long after its request came. */
  public void finished(int status, long elapsedNanos) {
    count(Outcome.of(status));
    if (status < 300) {
      setup.record(elapsedNanos, TimeUnit.NANOSECONDS);
    }
  }

  public void count(Outcome outcome) {
    Metrics.increment(calls, outcome);
  }

  public void failedOver(Hop hop) {
    Metrics.increment(failovers, hop);
  }
}
