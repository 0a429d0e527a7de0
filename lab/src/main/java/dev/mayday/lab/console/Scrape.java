package dev.mayday.lab.console;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The series of one service's /metrics that the charts need, by their name and labels. */
record Scrape(Map<String, Double> series) {
  static final Scrape EMPTY = new Scrape(Map.of());
  static final String CALLS = "mayday_emergency_calls_total";
  static final String FAILOVERS = "mayday_failovers_total";
  static final String SETUP = "mayday_call_setup_seconds";
  static final String ACTIVE = "mayday_calls_active";
  static final String FREE_KEYS = "mayday_reference_keys_free";

  private static final Pattern LINE =
      Pattern.compile(
          "(?m)^((?:"
              + String.join("|", CALLS, FAILOVERS, SETUP, ACTIVE, FREE_KEYS)
              + ")\\w*(?:\\{.*})?) (\\d+(?:\\.\\d+)?(?:[eE][-+]?\\d+)?)$");

  /** Not +Inf: it is read apart from the others, so a call that ends meanwhile is only in it. */
  private static final Pattern BOUND = Pattern.compile("_bucket\\{.*\\ble=\"([\\d.E-]+)\"");

  static Scrape parse(String exposition) {
    Map<String, Double> series = new HashMap<>();
    for (Matcher line = LINE.matcher(exposition); line.find(); ) {
      series.put(line.group(1), Double.valueOf(line.group(2)));
    }
    return new Scrape(series);
  }

  /** How far each counter has gone. If one went back, the service was restarted. */
  Scrape since(Scrape before) {
    Map<String, Double> increase = new HashMap<>(series);
    increase.replaceAll((name, value) -> value - before.series.getOrDefault(name, 0.0));
    boolean restarted =
        increase.entrySet().stream()
            .anyMatch(e -> e.getKey().contains("_total") && e.getValue() < 0);
    return restarted ? this : new Scrape(increase);
  }

  Scrape plus(Scrape other) {
    Map<String, Double> sum = new HashMap<>(series);
    other.series.forEach((name, value) -> sum.merge(name, value, Double::sum));
    return new Scrape(sum);
  }

  /** Over all labels. Null if there is no such series. */
  @Nullable Double sum(String name) {
    return sum(name, labels -> true);
  }

  @Nullable Double sum(String name, Predicate<String> withLabels) {
    return series.entrySet().stream()
        .filter(e -> e.getKey().equals(name) || e.getKey().startsWith(name + "{"))
        .filter(e -> withLabels.test(e.getKey()))
        .map(Map.Entry::getValue)
        .reduce(Double::sum)
        .orElse(null);
  }

  @Nullable Double meanSetupMillis() {
    Double count = sum(SETUP + "_count");
    Double seconds = sum(SETUP + "_sum");
    return count == null || seconds == null || count <= 0 ? null : 1000 * seconds / count;
  }

  /** Interpolated within its bucket, as Prometheus does; no one call took longer than all did. */
  @Nullable Double setupMillis(double quantile) {
    NavigableMap<Double, Double> buckets = new TreeMap<>();
    series.forEach(
        (name, count) -> {
          Matcher bound = BOUND.matcher(name);
          if (bound.find()) {
            buckets.merge(Double.valueOf(bound.group(1)), count, Double::sum);
          }
        });
    Double seconds = sum(SETUP + "_sum");
    if (seconds == null || buckets.isEmpty() || buckets.lastEntry().getValue() <= 0) {
      return null;
    }
    double rank = quantile * buckets.lastEntry().getValue();
    double lower = 0;
    double below = 0;
    for (Map.Entry<Double, Double> bucket : buckets.entrySet()) {
      if (bucket.getValue() >= rank) {
        double share = (rank - below) / (bucket.getValue() - below);
        return 1000 * Math.min(seconds, lower + share * (bucket.getKey() - lower));
      }
      lower = bucket.getKey();
      below = bucket.getValue();
    }
    return 1000 * lower;
  }
}
