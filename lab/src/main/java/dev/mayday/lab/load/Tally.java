package dev.mayday.lab.load;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Counts a run, as a whole, by kind of caller and by second. Its size does not grow with calls. */
final class Tally {
  /** A start that is later than this says something about the generator. */
  static final long LATE_MILLIS = 20;

  private static final int DIGITS = 3;

  /** The counts of one kind of caller, or of all. A call whose end fails has connected too. */
  static final class Count {
    final Histogram setupMicros = new Histogram(DIGITS);
    long calls;
    long failed;

    long connected() {
      return setupMicros.getTotalCount();
    }

    private void add(Count other) {
      setupMicros.add(other.setupMicros);
      calls += other.calls;
      failed += other.failed;
    }

    private void reset() {
      setupMicros.reset();
      calls = 0;
      failed = 0;
    }
  }

  private final Schedule schedule;
  private final LongSupplier cpuNanos;
  private final LoadMetrics metrics;
  private final Map<Kind, Count> kinds = new EnumMap<>(Kind.class);
  private final Map<Failure, Long> failures = new HashMap<>();
  private final Map<Long, Long> failedByDueSecond = new HashMap<>();
  private final List<Second> series = new ArrayList<>();
  private final Histogram lagMicros = new Histogram(DIGITS);
  private final Count all = new Count();
  private final Count thisSecond = new Count();
  private Consumer<Second> watcher = second -> {};
  private Instant began = Instant.EPOCH;
  private long worstLagNanos;
  private long cpuBefore;
  private long held;
  private long mostHeld;

  /**
   * @param cpuNanos the time for which the calling thread has run
   */
  Tally(Schedule schedule, LongSupplier cpuNanos, MeterRegistry meters) {
    this.schedule = schedule;
    this.cpuNanos = cpuNanos;
    metrics = new LoadMetrics(meters);
  }

  /** Tells of each second as it ends, on the generator's loop. */
  void watch(Consumer<Second> eachSecond) {
    watcher = eachSecond;
  }

  void begin() {
    began = Instant.now();
    cpuBefore = cpuNanos.getAsLong();
  }

  void due(Kind kind, long lateNanos) {
    countOf(kind).calls++;
    thisSecond.calls++;
    lagMicros.recordValue(lateNanos / 1000);
    worstLagNanos = Math.max(worstLagNanos, lateNanos);
    metrics.started(kind);
  }

  void connected(Kind kind, long sinceDueNanos) {
    countOf(kind).setupMicros.recordValue(sinceDueNanos / 1000);
    thisSecond.setupMicros.recordValue(sinceDueNanos / 1000);
    metrics.connected(sinceDueNanos);
  }

  void held(int change) {
    held += change;
    mostHeld = Math.max(mostHeld, held);
  }

  void failed(Kind kind, long dueMillis, Failure failure) {
    countOf(kind).failed++;
    thisSecond.failed++;
    failures.merge(failure, 1L, Long::sum);
    failedByDueSecond.merge(dueMillis / 1000, 1L, Long::sum);
    metrics.failed(failure.cause());
  }

  void closeSecond() {
    long cpu = cpuNanos.getAsLong();
    Second second =
        new Second(
            series.size(),
            schedule.rateIn(series.size()),
            thisSecond.calls,
            thisSecond.connected(),
            thisSecond.failed,
            held,
            Percentiles.of(thisSecond.setupMicros),
            worstLagNanos / 1e6,
            Math.min(1, (cpu - cpuBefore) / 1e9));
    series.add(second);
    all.add(thisSecond);
    thisSecond.reset();
    worstLagNanos = 0;
    cpuBefore = cpu;
    metrics.show(second);
    watcher.accept(second);
  }

  private Count countOf(Kind kind) {
    return kinds.computeIfAbsent(kind, first -> new Count());
  }

  Instant began() {
    return began;
  }

  Count all() {
    return all;
  }

  Map<Kind, Count> kinds() {
    return kinds;
  }

  /** The most frequent first. */
  List<Map.Entry<Failure, Long>> failures() {
    return failures.entrySet().stream()
        .sorted(Map.Entry.<Failure, Long>comparingByValue().reversed())
        .toList();
  }

  /** Of the calls that were due in this second, how many failed, then or later. */
  long failedOfThoseDueIn(long second) {
    return failedByDueSecond.getOrDefault(second, 0L);
  }

  List<Second> series() {
    return series;
  }

  long mostHeld() {
    return mostHeld;
  }

  Histogram lagMicros() {
    return lagMicros;
  }

  /** Whether calls failed, and all for want of any final response. */
  boolean heardNothing() {
    return all.connected() == 0
        && !failures.isEmpty()
        && failures.keySet().stream().allMatch(failure -> failure.status() == 0);
  }

  /** A sentence, if the figures say as much about the generator as about the network. */
  @Nullable String bottleneck() {
    long late = all.calls - lagMicros.getCountBetweenValues(0, LATE_MILLIS * 1000);
    long flatOut = series.stream().filter(second -> second.busy() > 0.9).count();
    String why;
    if (late * 100 > all.calls) {
      why =
          "it started %s of the calls over %d ms late, at worst by %s, and that counts as set-up time"
              .formatted(
                  Figures.percent((double) late / (double) all.calls),
                  LATE_MILLIS,
                  Figures.millis(Percentiles.at(lagMicros, 100)));
    } else if (flatOut * 10 > series.size()) {
      why = "its thread was fully busy for " + flatOut + " s";
    } else {
      return null;
    }
    return "The generator was a bottleneck: %s. Give it a core of its own, or share the rate among several."
        .formatted(why);
  }
}
