package dev.mayday.sip.transaction;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Hop;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Remembers which addresses are down, so that they are tried last, and asks each by OPTIONS (RFC
 * 3261 11) until it is back. So no caller pays to find that out.
 */
public final class Reachability {
  /** An address that no request has wanted for this long is forgotten. */
  private static final long INTEREST_MILLIS = 600_000;

  private static final int MAX_DOWN = 1024;

  private final SipStack stack;
  private final Map<InetSocketAddress, Probe> down = new HashMap<>();

  Reachability(SipStack stack) {
    this.stack = stack;
  }

  public boolean isDown(Hop hop) {
    Probe probe = down.isEmpty() ? null : down.get(hop.address());
    if (probe != null) {
      probe.lastWanted = stack.scheduler().now();
    }
    return probe != null;
  }

  /** The same hops, with those that are down at the end. */
  List<Hop> downLast(List<Hop> hops) {
    if (down.isEmpty()) {
      return hops;
    }
    List<Hop> ordered = new ArrayList<>(hops);
    ordered.sort((one, other) -> Boolean.compare(isDown(one), isDown(other)));
    return ordered;
  }

  public void wentDown(Hop hop) {
    if (!hop.listener().facesPhones() && down.size() < MAX_DOWN && !isDown(hop)) {
      Probe probe = new Probe(hop);
      down.put(hop.address(), probe);
      stack.scheduler().schedule(stack.timers().t1(), probe::ask);
    }
  }

  public void isUp(Hop hop) {
    if (!down.isEmpty()) {
      down.remove(hop.address());
    }
  }

  private final class Probe implements ResponseHandler {
    private final Hop hop;
    private long lastWanted = stack.scheduler().now();

    Probe(Hop hop) {
      this.hop = hop;
    }

    void ask() {
      if (stack.isDraining() || stack.scheduler().now() - lastWanted > INTEREST_MILLIS) {
        down.remove(hop.address(), this);
      }
      if (down.get(hop.address()) != this) {
        return;
      }
      ClientTransaction question = stack.send(options(), hop, this);
      stack
          .scheduler()
          .schedule(
              stack.timers().failover(),
              () -> {
                question.cancel(List.of());
                ask();
              });
    }

    private SipRequest options() {
      Uri peer = Uri.of("sip:" + hop);
      Uri self = hop.listener().uri("", hop.protocol());
      return SipRequest.of(Method.OPTIONS, peer)
          .add(HeaderName.FROM, "<" + self + ">;tag=" + Identifiers.tag())
          .add(HeaderName.TO, "<" + peer + ">")
          .add(HeaderName.CALL_ID, stack.newCallId())
          .add(HeaderName.CSEQ, "1 OPTIONS")
          .build();
    }

    @Override
    public void onResponse(SipResponse response) {
      if (!response.isProvisional() && response.status() != 503) {
        isUp(hop);
      }
    }

    @Override
    public void onFailure(Failure failure) {}
  }
}
