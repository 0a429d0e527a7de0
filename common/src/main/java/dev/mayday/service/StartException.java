package dev.mayday.service;

import dev.mayday.routing.DataFileException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Something that the user must mend before a service can start: a setting, a file, a port in use.
 * The message says it all, and is shown with no stack trace and the exit status 2.
 */
public final class StartException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public StartException(String message) {
    this(message, null);
  }

  public StartException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** Gives what was read, and takes a file that cannot be used for a reason not to start. */
  public static <T> T whileReading(Supplier<T> reading) {
    try {
      return reading.get();
    } catch (DataFileException e) {
      throw new StartException(String.valueOf(e.getMessage()), e);
    }
  }

  /** The place is written as in "HTTP on 127.0.0.1:9170". */
  public static StartException cannotListen(String place, Throwable cause) {
    String message = String.valueOf(cause.getMessage());
    String why = message;
    if (message.contains("in use")) {
      why = "the port is already in use";
    } else if (message.contains("assign requested address")) {
      why = "the address is not one of this machine's";
    }
    return new StartException("Cannot listen for " + place + ": " + why, cause);
  }
}
