package dev.mayday.lab.load;

import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** When each call is due. It depends on nothing that happens during the run. */
final class Schedule {
  private static final int HIGHEST_RATE = 1_000_000;

  /** A time in which the rate, in calls a second, is steady or changes evenly. */
  record Stage(double from, double to, Duration length) {
    Stage {
      if (length.toMillis() <= 0) {
        throw new IllegalArgumentException("A duration must be longer than 0");
      }
    }

    /**
     * @param rate such as {@code 500} or {@code 100..3000}
     */
    static Stage of(String rate, Duration length) {
      String[] ends = rate.split("\\.\\.", 2);
      return new Stage(rateOf(ends[0], rate), rateOf(ends[ends.length - 1], rate), length);
    }

    private static double rateOf(String number, String typed) {
      if (!number.matches("\\d+(\\.\\d+)?") || Double.parseDouble(number) > HIGHEST_RATE) {
        throw new IllegalArgumentException(
            "\"" + typed + "\" is not a rate such as 500 or 100..3000, of at most a million");
      }
      return Double.parseDouble(number);
    }

    double seconds() {
      return length.toMillis() / 1000.0;
    }

    double slope() {
      return (to - from) / seconds();
    }

    /** How many calls fall due in so many seconds. */
    double callsIn(double time) {
      double within = Math.max(0, Math.min(time, seconds()));
      return from * within + slope() * within * within / 2;
    }

    /** The inverse of {@link #callsIn}, in a form that holds for a slope of 0 too. */
    double timeOf(double calls) {
      double rateThen = Math.sqrt(Math.max(0, from * from + 2 * slope() * calls));
      return calls <= 0 ? 0 : 2 * calls / (from + rateThen);
    }

    @Override
    public String toString() {
      String rate = (from == to ? "" : Figures.rate(from) + " to ") + Figures.rate(to);
      return rate + " a second for " + Figures.length(length);
    }
  }

  /** Keeps a rounding error from moving a call into the millisecond or the stage before its own. */
  private static final double EPSILON = 1e-6;

  private final List<Stage> stages;
  private final long calls;

  Schedule(List<Stage> stages) {
    this.stages = List.copyOf(stages);
    calls = (long) Math.ceil(callsBy(Double.MAX_VALUE) - EPSILON);
    if (calls == 0) {
      throw new IllegalArgumentException("A rate of 0 makes no call");
    }
  }

  long calls() {
    return calls;
  }

  Duration length() {
    return stages.stream().map(Stage::length).reduce(Duration.ZERO, Duration::plus);
  }

  double peakRate() {
    return stages.stream().mapToDouble(each -> Math.max(each.from(), each.to())).max().orElse(0);
  }

  /** From the start, in whole milliseconds: the calls of one millisecond share a wake-up. */
  long dueMillis(long call) {
    double left = (double) call;
    long before = 0;
    for (Stage stage : stages) {
      double all = stage.callsIn(stage.seconds());
      if (left < all - EPSILON) {
        return before + (long) (stage.timeOf(left) * 1000 + EPSILON);
      }
      left -= all;
      before += stage.length().toMillis();
    }
    return before;
  }

  /** The mean rate in one second of the run. */
  double rateIn(int second) {
    return callsBy(second + 1) - callsBy(second);
  }

  private double callsBy(double time) {
    double sum = 0;
    double left = time;
    for (Stage stage : stages) {
      sum += stage.callsIn(left);
      left -= stage.seconds();
    }
    return sum;
  }

  @Override
  public String toString() {
    return stages.stream().map(Stage::toString).collect(Collectors.joining(", then "));
  }
}
