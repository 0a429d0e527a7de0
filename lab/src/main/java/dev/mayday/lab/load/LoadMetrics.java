package dev.mayday.lab.load;

import dev.mayday.lab.load.Failure.Cause;
import dev.mayday.service.CallMetrics;
import dev.mayday.service.Metrics;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The generator's own meters, for the load dashboard. */
final class LoadMetrics {
  private final Map<Kind, Counter> calls;
  private final Map<Cause, Counter> failures;
  private final Counter connected;
  private final Timer setup;
  private volatile Second last = new Second(0, 0, 0, 0, 0, 0, null, 0, 0);

  LoadMetrics(MeterRegistry meters) {
    calls = Metrics.counters(meters, "mayday.load.calls", "Calls begun", "kind", Kind.class);
    failures =
        Metrics.counters(meters, "mayday.load.failures", "Calls that failed", "cause", Cause.class);
    connected =
        Counter.builder("mayday.load.connected").description("Calls with a 2xx").register(meters);
    setup =
        CallMetrics.setupTimer(meters, "mayday.load.setup", "From a call's due time to its 2xx");
    gauge(meters, "rate", "Calls a second in the schedule", () -> last.rate());
    gauge(meters, "calls.held", "Calls answered and not yet ended", () -> last.held());
    gauge(meters, "lag.seconds", "How late the latest start was", () -> last.lagMillis() / 1000);
    gauge(meters, "busy.ratio", "How busy the generator's thread is", () -> last.busy());
  }

  private static void gauge(
      MeterRegistry meters, String name, String help, Supplier<Number> value) {
    Gauge.builder("mayday.load." + name, value).description(help).register(meters);
  }

  void started(Kind kind) {
    Metrics.increment(calls, kind);
  }

  void connected(long sinceDueNanos) {
    connected.increment();
    setup.record(sinceDueNanos, TimeUnit.NANOSECONDS);
  }

  void failed(Cause cause) {
    Metrics.increment(failures, cause);
  }

  void show(Second second) {
    last = second;
  }
}
