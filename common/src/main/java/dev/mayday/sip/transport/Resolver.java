package dev.mayday.sip.transport;

import io.vertx.core.Future;
import java.util.List;

/** Finds the addresses of a SIP URI (RFC 3263 4). */
public interface Resolver {
  /**
   * The hops in the order in which to try them; none where the name does not resolve. The future
   * never fails, and may complete on another thread.
   */
  Future<List<Hop>> resolve(NextHop.Named target);
}
