package dev.mayday.lab.load;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * A finished run.
 *
 * @param pcscf with its transport
 * @param places in words
 */
record Result(Plan plan, String pcscf, String places, Tally tally, boolean interrupted) {
  private static final int CURVE_POINTS_PER_NINE = 10;

  /** What {@code --json} prints, and what the report draws. */
  JsonObject toJson() {
    JsonObject kinds = new JsonObject();
    tally.kinds().forEach((kind, count) -> kinds.put(Figures.label(kind), toJson(count)));
    return toJson(tally.all())
        .put("most_held", tally.mostHeld())
        .put("interrupted", interrupted)
        .put("failures", arrayOf(tally.failures(), Result::toJson))
        .put("kinds", kinds)
        .put(
            "generator",
            new JsonObject()
                .put("bottleneck", tally.bottleneck())
                .put("lag_ms", toJson(Percentiles.of(tally.lagMicros()))))
        .put(
            "run",
            new JsonObject()
                .put("began", tally.began().truncatedTo(ChronoUnit.MILLIS).toString())
                .put("pcscf", pcscf)
                .put("schedule", plan.schedule().toString())
                .put("mix", plan.mix().toString())
                .put("places", places)
                .put("hold", Figures.length(plan.hold())))
        .put("distribution", distribution())
        .put("series", arrayOf(tally.series(), this::toJson));
  }

  /** Set-up times at percentiles that crowd towards 100, as far as the number of calls bears. */
  private JsonArray distribution() {
    Histogram setup = tally.all().setupMicros;
    double nines = Math.log10((double) setup.getTotalCount());
    JsonArray points = new JsonArray();
    for (int i = 0; i <= nines * CURVE_POINTS_PER_NINE; i++) {
      double percentile = 100 - 100 / Math.pow(10, (double) i / CURVE_POINTS_PER_NINE);
      points.add(JsonObject.of("percentile", percentile, "ms", Percentiles.at(setup, percentile)));
    }
    return points;
  }

  private JsonObject toJson(Second second) {
    return new JsonObject()
        .put("second", second.index())
        .put("rate", Figures.rounded(second.rate()))
        .put("started", second.started())
        .put("connected", second.connected())
        .put("failed", second.failed())
        .put("failed_of_due", tally.failedOfThoseDueIn(second.index()))
        .put("held", second.held())
        .put("setup_ms", toJson(second.setup()))
        .put("lag_ms", Figures.rounded(second.lagMillis()))
        .put("busy", Figures.rounded(second.busy()));
  }

  private static JsonObject toJson(Tally.Count count) {
    return new JsonObject()
        .put("calls", count.calls)
        .put("connected", count.connected())
        .put("failed", count.failed)
        .put("setup_ms", toJson(Percentiles.of(count.setupMicros)));
  }

  private static JsonObject toJson(Map.Entry<Failure, Long> counted) {
    Failure failure = counted.getKey();
    return new JsonObject()
        .put("cause", Figures.label(failure.cause()))
        .put("status", failure.status() == 0 ? null : failure.status())
        .put("text", failure.describe())
        .put("count", counted.getValue());
  }

  /** With no times the keys are still there, for scripts that read them. */
  private static JsonObject toJson(@Nullable Percentiles times) {
    return new JsonObject()
        .put("p50", times == null ? null : times.p50())
        .put("p90", times == null ? null : times.p90())
        .put("p99", times == null ? null : times.p99())
        .put("p999", times == null ? null : times.p999())
        .put("max", times == null ? null : times.max());
  }

  private static <T> JsonArray arrayOf(List<T> values, Function<T, JsonObject> each) {
    return new JsonArray(values.stream().map(each).toList());
  }
}
