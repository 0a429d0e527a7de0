package dev.mayday.lab.load;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** What a person sees of a run: a line a second, and a summary. */
final class Terminal {
  private static final String PROGRESS = "%6s %9s %10s %8s %9s %10s %10s  %s";
  private static final String COUNTS = "%-13s %10s %10s %8s %10s %10s %10s %10s %10s";
  private static final int LINES_PER_HEADING = 30;

  private Terminal() {}

  static void progress(Second second, PrintWriter err) {
    if (second.index() % LINES_PER_HEADING == 0) {
      progressRow(err, "second", "started", "connected", "failed", "held", "p50", "p99", "");
    }
    Percentiles setup = second.setup();
    boolean behind = second.lagMillis() > 5 * Tally.LATE_MILLIS;
    progressRow(
        err,
        second.index() + 1,
        Figures.count(second.started()),
        Figures.count(second.connected()),
        Figures.count(second.failed()),
        Figures.count(second.held()),
        setup == null ? "-" : Figures.millis(setup.p50()),
        setup == null ? "-" : Figures.millis(setup.p99()),
        behind ? "generator " + Figures.millis(second.lagMillis()) + " behind" : "");
  }

  static void summary(Result result, PrintWriter out) {
    Tally tally = result.tally();
    out.println();
    countsRow(out, "", "calls", "connected", "failed", "p50", "p90", "p99", "p99.9", "max");
    tally.kinds().forEach((kind, count) -> counts(out, Figures.label(kind), count));
    if (tally.kinds().size() != 1) {
      counts(out, "all", tally.all());
    }
    out.println();
    out.println(
        "Set-up times count from when each call was due. Most calls held at once: "
            + Figures.count(tally.mostHeld())
            + ".");
    if (result.interrupted()) {
      out.println("The run was interrupted.");
    }
    long failed = tally.all().failed;
    out.println(
        failed == 0
            ? "No call failed."
            : Figures.percent((double) failed / (double) tally.all().calls)
                + " of the calls failed:");
    for (Map.Entry<Failure, Long> each : tally.failures()) {
      out.printf("%10s  %s%n", Figures.count(each.getValue()), each.getKey().describe());
    }
  }

  private static void counts(PrintWriter out, String name, Tally.Count count) {
    List<String> cells = new ArrayList<>(List.of(name));
    LongStream.of(count.calls, count.connected(), count.failed)
        .forEach(number -> cells.add(Figures.count(number)));
    for (double percentile : new double[] {50, 90, 99, 99.9, 100}) {
      double millis = Percentiles.at(count.setupMicros, percentile);
      cells.add(count.connected() == 0 ? "-" : Figures.millis(millis));
    }
    countsRow(out, cells.toArray());
  }

  private static void progressRow(PrintWriter err, Object... cells) {
    err.println(PROGRESS.formatted(cells).stripTrailing());
  }

  private static void countsRow(PrintWriter out, Object... cells) {
    out.println(COUNTS.formatted(cells));
  }
}
