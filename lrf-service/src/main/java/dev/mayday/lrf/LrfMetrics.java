package dev.mayday.lrf;

import dev.mayday.lrf.ReferenceKeys.Outcome;
import dev.mayday.routing.Decision;
import dev.mayday.routing.Reloading;
import dev.mayday.routing.Source;
import dev.mayday.service.Metrics;
import dev.mayday.service.Service;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;

/** The LRF's own meters. */
final class LrfMetrics {
  /** How a PSAP asked for a location. */
  enum Query {
    REFERENCE,
    KEY,
    UNKNOWN_REFERENCE,
    UNKNOWN_KEY
  }

  private final Map<Source, Counter> redirects;
  private final Map<Outcome, Counter> keyRequests;
  private final Map<Query, Counter> queries;
  private final Counter defaults;

  LrfMetrics(Service service, ReferenceKeys keys, Reloading data) {
    MeterRegistry meters = service.meters();
    redirects =
        Metrics.counters(
            meters,
            "mayday.redirects",
            "Requests redirected, by what placed the caller",
            "source",
            Source.class);
    keyRequests =
        Metrics.counters(
            meters,
            "mayday.reference.key.requests",
            "Calls that were due a key",
            "outcome",
            Outcome.class);
    queries =
        Metrics.counters(
            meters,
            "mayday.location.queries",
            "Requests for a caller's location",
            "by",
            Query.class);
    defaults =
        Counter.builder("mayday.default.routes")
            .description("Redirects to the default PSAP alone")
            .register(meters);
    service.gauge("mayday.reference.keys", "Keys in all pools", keys::size);
    // A scrape has a thread of its own, and the store keeps to its deadline.
    service.gauge(
        "mayday.reference.keys.free",
        "Keys that no call holds",
        () ->
            keys.free()
                .map(Integer::doubleValue)
                .otherwise(Double.NaN)
                .toCompletionStage()
                .toCompletableFuture()
                .join());
    service.gauge(
        "mayday.data.stale", "Whether a changed data file is broken", () -> data.isStale() ? 1 : 0);
    String reloads = "mayday.data.reloads";
    String help = "Changes of the data files";
    FunctionCounter.builder(reloads, data, Reloading::loaded)
        .description(help)
        .tag("outcome", "loaded")
        .register(meters);
    FunctionCounter.builder(reloads, data, Reloading::refused)
        .description(help)
        .tag("outcome", "refused")
        .register(meters);
  }

  void redirected(Decision decision) {
    Metrics.increment(redirects, decision.source());
    if (decision.isDefault()) {
      defaults.increment();
    }
  }

  void askedForKey(Outcome outcome) {
    Metrics.increment(keyRequests, outcome);
  }

  void queried(Query query) {
    Metrics.increment(queries, query);
  }
}
