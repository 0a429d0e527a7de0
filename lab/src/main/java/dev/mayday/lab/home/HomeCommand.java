package dev.mayday.lab.home;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** {@code mayday home}. */
@Command(name = "home", description = "Runs the home network simulator.")
public final class HomeCommand implements Callable<Integer> {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      defaultValue = "${sys:mayday.home:-.}/deploy/lab/home.yaml",
      description = "Its settings. Default: those of the default lab.")
  private String config = "";

  @Override
  public Integer call() throws InterruptedException {
    Home.ROLE.runAsMain("--config", config);
    Thread.currentThread().join();
    return ExitCode.OK;
  }
}
