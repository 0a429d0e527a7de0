package dev.mayday.lab.psap;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** {@code mayday psap}. */
@Command(name = "psap", description = "Runs the PSAP simulator.")
public final class PsapCommand implements Callable<Integer> {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      defaultValue = "${sys:mayday.home:-.}/deploy/lab/psap.yaml",
      description = "Its settings. Default: those of the default lab.")
  private String config = "";

  @Override
  public Integer call() throws InterruptedException {
    Psap.ROLE.runAsMain("--config", config);
    Thread.currentThread().join();
    return ExitCode.OK;
  }
}
