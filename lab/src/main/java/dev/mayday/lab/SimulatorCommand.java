package dev.mayday.lab;

import dev.mayday.lab.home.Home;
import dev.mayday.lab.psap.Psap;
import dev.mayday.service.Role;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** {@code mayday psap} and {@code mayday home}: one simulator, in the foreground. */
abstract class SimulatorCommand implements Callable<Integer> {
  @Command(name = "psap", description = "Runs the PSAP simulator.")
  static final class OfPsap extends SimulatorCommand {
    OfPsap() {
      super(Psap.ROLE);
    }
  }

  @Command(name = "home", description = "Runs the home network simulator.")
  static final class OfHome extends SimulatorCommand {
    OfHome() {
      super(Home.ROLE);
    }
  }

  private final Role<?> role;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      defaultValue = "${sys:mayday.home:-.}/deploy/lab/${COMMAND-NAME}.yaml",
      description = "Its settings. Default: those of the default lab.")
  private String config = "";

  private SimulatorCommand(Role<?> role) {
    this.role = role;
  }

  @Override
  public Integer call() throws InterruptedException {
    role.runAsMain("--config", config);
    Thread.currentThread().join();
    return ExitCode.OK;
  }
}
