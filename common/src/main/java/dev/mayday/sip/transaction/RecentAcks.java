package dev.mayday.sip.transaction;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Hop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * The ACKs of the last few seconds that went to a hop with siblings.
 *
 * <p>Nothing answers an ACK. If a proxy dies with one in hand, the callee's repeated 2xx goes to
 * that same dead proxy, and the callee then ends the call (RFC 3261 13.3.1.4). So when a hop turns
 * out to be gone, its ACKs are sent again through a sibling. A second ACK does no harm.
 */
final class RecentAcks {
  private static final int MOST = 8192;

  private record Sent(SipRequest ack, List<Hop> hops, long at) {}

  private final SipStack stack;
  private final ArrayDeque<Sent> sent = new ArrayDeque<>();
  private boolean expiring;

  RecentAcks(SipStack stack) {
    this.stack = stack;
  }

  /** The ACK went to the first of these hops. */
  void add(SipRequest ack, List<Hop> hops) {
    if (hops.size() > 1 && !hops.get(0).listener().facesPhones()) {
      if (sent.size() == MOST) {
        sent.remove();
      }
      sent.add(new Sent(ack, hops, stack.scheduler().now()));
      expireLater();
    }
  }

  void sendAround(Hop gone) {
    List<Sent> lost = new ArrayList<>();
    sent.removeIf(one -> one.hops().get(0).address().equals(gone.address()) && lost.add(one));
    lost.forEach(one -> stack.sendAck(one.ack(), one.hops().subList(1, one.hops().size())));
  }

  private void expireLater() {
    if (!expiring && !sent.isEmpty()) {
      expiring = true;
      stack.scheduler().schedule(stack.timers().t1(), this::expire);
    }
  }

  /** A dead hop shows by another request's silence, so an ACK is kept for longer than that. */
  private void expire() {
    long oldest = stack.scheduler().now() - 2 * stack.timers().failover();
    while (!sent.isEmpty() && sent.element().at() < oldest) {
      sent.remove();
    }
    expiring = false;
    expireLater();
  }
}
