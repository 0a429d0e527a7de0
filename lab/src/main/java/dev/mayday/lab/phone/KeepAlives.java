package dev.mayday.lab.phone;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mayday.sip.codec.Stun;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Scheduler;
import io.vertx.core.Future;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Keeps the flow to the P-CSCF open (RFC 6223), with one timer however many calls need it. */
final class KeepAlives {
  private static final byte[] PING = "\r\n\r\n".getBytes(US_ASCII);

  /** For a P-CSCF that leaves the choice to the phone: within what RFC 5626 4.4.2 advises. */
  private static final long USUAL_SECONDS = 29;

  private static final long MOST_SECONDS = 3600;

  private final Scheduler scheduler;
  private Scheduler.Timer next = Scheduler.Timer.NONE;
  private @Nullable Flow flow;
  private long intervalMillis;
  private int holders;

  KeepAlives(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** If this response agrees to keep-alives, sends them until the end of what it began. */
  void hold(SipResponse response, @Nullable Flow over, Future<?> end) {
    String keep = response.via().parameters().get("keep");
    long seconds = keep == null ? -1 : Syntax.number(keep);
    if (seconds < 0 || over == null) {
      return;
    }
    flow = over;
    intervalMillis = 1000 * (seconds == 0 ? USUAL_SECONDS : Math.min(seconds, MOST_SECONDS));
    if (holders++ == 0) {
      schedule();
    }
    end.onComplete(
        ended -> {
          if (--holders == 0) {
            next.cancel();
          }
        });
  }

  /** RFC 6223 5: at random between 80% and 100% of the interval. */
  private void schedule() {
    long early = ThreadLocalRandom.current().nextLong(intervalMillis / 5);
    next = scheduler.schedule(intervalMillis - early, this::send);
  }

  private void send() {
    if (flow != null && flow.isOpen()) {
      flow.send(flow.protocol().isReliable() ? PING : Stun.request());
    }
    schedule();
  }
}
