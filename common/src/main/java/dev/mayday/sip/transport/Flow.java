package dev.mayday.sip.transport;

import java.net.InetSocketAddress;

/** A way to one peer: a connection, or a UDP socket and the peer's address (RFC 5626 3). */
public interface Flow {
  Listener listener();

  Protocol protocol();

  InetSocketAddress remote();

  InetSocketAddress local();

  boolean isOpen();

  /** Sends with the loop's next flush. It may be called from any thread. */
  void send(byte[] bytes);
}
