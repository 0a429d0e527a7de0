package dev.mayday.sip.transport;

import dev.mayday.sip.message.Parsed;

/** What the transport tells the layer above, on the loop that read the socket. */
public interface Receiver {
  void received(Parsed parsed, Flow flow);

  /** A connection has closed, for whatever reason. */
  void closed(Flow flow);
}
