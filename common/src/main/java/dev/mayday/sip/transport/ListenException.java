package dev.mayday.sip.transport;

/** A listener could not start. The message is meant for the user, and names the setting. */
public final class ListenException extends RuntimeException {
  private static final long serialVersionUID = 1;

  ListenException(String message, Throwable cause) {
    super(message, cause);
  }
}
