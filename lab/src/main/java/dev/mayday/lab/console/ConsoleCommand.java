package dev.mayday.lab.console;

import dev.mayday.service.StartException;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** {@code mayday console}. */
@Command(name = "console", description = "Collects HEP 3 and serves the console's page.")
public final class ConsoleCommand implements Callable<Integer> {
  @Option(names = "--config", paramLabel = "FILE", description = "The console's settings.")
  private Path config = Path.of("deploy", "lab", "console.yaml");

  @Override
  public Integer call() throws InterruptedException {
    Vertx vertx = Vertx.vertx();
    try {
      ConsoleSettings settings = ConsoleSettings.read(config);
      Console console = Console.start(vertx, settings).await();
      System.out.println("Console at " + console.url() + ", collecting HEP on " + settings.hep());
      Thread.currentThread().join();
      return ExitCode.OK;
    } catch (StartException e) {
      System.err.println(e.getMessage());
      return ExitCode.USAGE;
    } finally {
      vertx.close().await();
    }
  }
}
