package dev.mayday.lab.load;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;

/** Lets Ctrl-C and SIGTERM stop a run, and holds the process up until this is closed. */
final class Interruption implements AutoCloseable {
  private final CompletableFuture<Integer> closed = new CompletableFuture<>();
  private @Nullable Thread hook;
  private int status = ExitCode.SOFTWARE;
  private volatile boolean happened;

  /** Until this is called, a signal ends the process at once. */
  void onSignal(Runnable stop) {
    Runnable stopAndExit =
        () -> {
          happened = true;
          stop.run();
          // Once the JVM is shutting down, nothing else can set the status.
          Runtime.getRuntime().halt(closed.join());
        };
    hook = new Thread(stopAndExit, "load-interruption");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  boolean happened() {
    return happened;
  }

  int exitWith(int exitStatus) {
    status = exitStatus;
    return status;
  }

  @Override
  public void close() {
    closed.complete(status);
    try {
      if (hook != null) {
        Runtime.getRuntime().removeShutdownHook(hook);
      }
    } catch (IllegalStateException shuttingDown) {
      happened = true;
    }
  }
}
