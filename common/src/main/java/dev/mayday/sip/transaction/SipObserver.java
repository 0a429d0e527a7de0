package dev.mayday.sip.transaction;

import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.transport.Flow;

/** Sees all traffic, for metrics and capture. Every loop calls it, and it must not block. */
public interface SipObserver {
  SipObserver NONE = new SipObserver() {};

  /** A message arrived, for the first time or not. */
  default void received(SipMessage message, Flow flow) {}

  /** The message that has just been reported as received turned out to be a retransmission. */
  default void receivedAgain() {}

  default void sent(SipMessage message, byte[] bytes, Flow flow) {}

  /** A retransmission was sent. */
  default void sentAgain(String callId, byte[] bytes, Flow flow) {}

  /** The cause quotes nothing of the message. */
  default void malformed(String cause, Flow flow) {}

  /** A new request was refused for overload, or because the service is draining. */
  default void shed(Priority priority) {}
}
