package dev.mayday.lab.load;

import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.ExitCode;

/** While it is open, Ctrl-C and SIGTERM stop the run, and the process waits for its report. */
final class Interruption implements AutoCloseable {
  private final CompletableFuture<Integer> exitStatus = new CompletableFuture<>();
  private final Thread hook;
  private volatile boolean happened;

  Interruption(Runnable stop) {
    hook =
        new Thread(
            () -> {
              happened = true;
              stop.run();
              // Once the JVM is shutting down, nothing else can set the status.
              Runtime.getRuntime().halt(exitStatus.join());
            },
            "load-interruption");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  boolean happened() {
    return happened;
  }

  /** Everything has been written. */
  int exitWith(int status) {
    exitStatus.complete(status);
    return status;
  }

  @Override
  public void close() {
    exitStatus.complete(ExitCode.SOFTWARE);
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      happened = true;
    }
  }
}
