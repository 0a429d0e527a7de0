package dev.mayday.lab.console;

import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** {@code mayday console}. */
@Command(name = "console", description = "Runs the console: a HEP 3 collector and its page.")
public final class ConsoleCommand implements Callable<Integer> {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      defaultValue = "${sys:mayday.home:-.}/deploy/lab/console.yaml",
      description = "The console's settings. Default: those of the default lab.")
  private Path config = Path.of("");

  @Override
  public Integer call() throws InterruptedException {
    ConsoleSettings settings = ConsoleSettings.read(config);
    Vertx vertx = Vertx.vertx();
    try {
      Console console = Console.start(vertx, settings).await();
      Runtime.getRuntime().addShutdownHook(new Thread(() -> console.close().await()));
      System.out.println("Console at " + console.url() + ", collecting HEP on " + settings.hep());
      Thread.currentThread().join();
      return ExitCode.OK;
    } finally {
      vertx.close().await();
    }
  }
}
