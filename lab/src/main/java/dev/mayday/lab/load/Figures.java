package dev.mayday.lab.load;

import java.time.Duration;
import java.util.Locale;

/** Numbers as a person reads them, in any locale alike. */
final class Figures {
  private Figures() {}

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  static String rate(double rate) {
    return rate == Math.rint(rate) ? count((long) rate) : String.valueOf(rounded(rate));
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, share > 0 && share < 0.1 ? "%.2f%%" : "%.0f%%", share * 100);
  }

  static String millis(double millis) {
    return String.format(Locale.ROOT, millis < 100 ? "%.1f ms" : "%,.0f ms", millis);
  }

  static String length(Duration time) {
    long millis = time.toMillis();
    if (millis % 1000 != 0) {
      return millis + " ms";
    }
    return millis > 60_000 && millis % 60_000 == 0
        ? time.toMinutes() + " min"
        : time.toSeconds() + " s";
  }

  /** To three decimal places. */
  static double rounded(double value) {
    return Math.round(value * 1000) / 1000.0;
  }

  /** A constant as options, JSON and metrics spell it. */
  static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
