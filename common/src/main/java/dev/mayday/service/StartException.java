package dev.mayday.service;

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
}
