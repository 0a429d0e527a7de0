package dev.mayday.lab.load;

import dev.mayday.lab.load.Schedule.Stage;
import dev.mayday.service.Setting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that make a {@link Plan}. */
final class PlanOptions {
  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Calls a second, or a ramp such as 100..3000. Default: 10.")
  private String rate = "10";

  @Option(names = "--duration", paramLabel = "TIME", description = "Of that rate. Default: 60s.")
  private Duration duration = Duration.ofSeconds(60);

  @Option(names = "--ramp", paramLabel = "TIME", description = "First rises from 0 for this long.")
  private Duration ramp = Duration.ZERO;

  @Option(
      names = "--then",
      paramLabel = "N:TIME",
      description = "A further stage, such as 5000:20s or 5000..0:1m. May be repeated.")
  private List<String> stages = new ArrayList<>();

  @Option(names = "--hold", paramLabel = "TIME", description = "From answer to BYE. Default: 1s.")
  private Duration hold = Duration.ofSeconds(1);

  @Option(
      names = "--mix",
      paramLabel = "NAME",
      description =
          "city, flood, a kind of caller, or kinds with weights: registered=9,message=1. Kinds:"
              + " unregistered (the default), registered, roaming, private, message, register,"
              + " ordinary.")
  private String mix = "unregistered";

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long a call may wait for an answer. Default: 10s.")
  private Duration timeout = Duration.ofSeconds(10);

  /** Throws IllegalArgumentException, with a message for the person who typed them. */
  Plan toPlan() {
    Stage main = Stage.of(rate, duration);
    List<Stage> all = new ArrayList<>();
    if (!ramp.isZero()) {
      all.add(new Stage(0, main.from(), ramp));
    }
    all.add(main);
    stages.forEach(text -> all.add(stageOf(text)));
    if (timeout.isZero()) {
      throw new IllegalArgumentException("--timeout must be longer than 0");
    }
    return new Plan(new Schedule(all), Mix.parse(mix), hold, timeout);
  }

  private static Stage stageOf(String text) {
    String[] parts = text.split(":", 2);
    Duration length = parts.length == 2 ? Setting.parseDuration(parts[1]) : null;
    if (length == null) {
      throw new IllegalArgumentException("\"" + text + "\" is not a stage such as 5000:20s");
    }
    return Stage.of(parts[0], length);
  }
}
