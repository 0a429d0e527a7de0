package dev.mayday.sip.message;

import org.jspecify.annotations.Nullable;

/** What some bytes turned out to be. */
public sealed interface Parsed {
  /** A message that can be served. */
  record Valid(SipMessage message) implements Parsed {}

  /**
   * A message with a fault that was worked around, such as a body cut short. An emergency is served
   * all the same; any other request is refused.
   */
  record Repaired(SipMessage message, String cause) implements Parsed {}

  /**
   * Bytes that cannot be served.
   *
   * @param cause in words that quote nothing from the message
   * @param answer the refusal, where this is a request with a Via to send it by
   */
  record Malformed(String cause, @Nullable SipResponse answer) implements Parsed {}
}
