package dev.mayday.sip.transaction;

/**
 * The timers of RFC 3261 table 4, in milliseconds. T2 and T4 keep their usual ratio to T1.
 *
 * @param t1 the estimate of a round trip
 */
public record Timers(long t1) {
  /** The longest interval between retransmissions, except those of an INVITE. */
  public long t2() {
    return 8 * t1;
  }

  /** How long a message may stay in the network: Timer I. */
  long t4() {
    return 10 * t1;
  }

  /** Timers B, F, H, J, L and M. */
  public long timeout() {
    return 64 * t1;
  }

  /** Timer D, which must outlast the retransmissions of a peer whose T1 is the usual one. */
  long d() {
    return Math.max(32_000, timeout());
  }

  /** How long an INVITE may go unanswered before a 100; RFC 3261 17.2.1 allows 200 ms. */
  long trying() {
    return Math.min(t1 / 5, 150);
  }

  /** How long a silent address is waited for when there is another to try. */
  public long failover() {
    return 4 * t1;
  }
}
