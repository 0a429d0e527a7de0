package dev.mayday.lab.load;

import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Times in milliseconds. */
record Percentiles(double p50, double p90, double p99, double p999, double max) {
  /** From microseconds; null if there are none. */
  static @Nullable Percentiles of(Histogram micros) {
    return micros.getTotalCount() == 0
        ? null
        : new Percentiles(
            at(micros, 50), at(micros, 90), at(micros, 99), at(micros, 99.9), at(micros, 100));
  }

  static double at(Histogram micros, double percentile) {
    return micros.getValueAtPercentile(percentile) / 1000.0;
  }
}
