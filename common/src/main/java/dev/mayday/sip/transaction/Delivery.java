package dev.mayday.sip.transaction;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Hop;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.sip.transport.Scheduler.Timer;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A request of this element's own, taken to one address after another until one answers with
 * anything but 503 (RFC 3263 4.3).
 */
public final class Delivery {
  private final SipStack stack;
  private final SipRequest request;
  private final Promise<SipResponse> response = Promise.promise();
  private Consumer<SipResponse> onProvisional = provisional -> {};
  private Consumer<SipResponse> onFurtherAnswer = answer -> {};
  private @Nullable Try current;
  private boolean cancelled;

  public Delivery(SipStack stack, SipRequest request) {
    this.stack = stack;
    this.request = request;
  }

  public Delivery onProvisional(Consumer<SipResponse> handler) {
    onProvisional = handler;
    return this;
  }

  /** Hears any 2xx to an INVITE except the one that is the final response. */
  public Delivery onFurtherAnswer(Consumer<SipResponse> handler) {
    onFurtherAnswer = handler;
    return this;
  }

  /** The final response, or a 408 or 503 made here if none comes. It never fails. */
  public Future<SipResponse> to(List<NextHop> nextHops) {
    stack.resolve(nextHops).onSuccess(hops -> tryFirstOf(stack.reachability().downLast(hops)));
    return response.future();
  }

  /** For an INVITE. The final response still comes, and may yet be a 2xx. */
  public void cancel() {
    cancelled = true;
    if (current != null && current.transaction != null) {
      current.transaction.cancel(List.of());
    }
  }

  /** The flow that the request last went on. */
  public @Nullable Flow flow() {
    return current == null || current.transaction == null ? null : current.transaction.flow();
  }

  private void tryFirstOf(List<Hop> hops) {
    if (hops.isEmpty() || cancelled) {
      response.complete(request.response(cancelled ? 487 : Failure.UNREACHABLE.status()).build());
    } else {
      current = new Try(hops.get(0), hops.subList(1, hops.size()));
      current.start();
    }
  }

  private final class Try implements ResponseHandler {
    private final Hop hop;
    private final List<Hop> others;
    private @Nullable ClientTransaction transaction;
    private Timer patience = Timer.NONE;

    Try(Hop hop, List<Hop> others) {
      this.hop = hop;
      this.others = others;
    }

    void start() {
      transaction = stack.send(request, hop, this);
      if (!others.isEmpty()) {
        patience = stack.scheduler().schedule(stack.timers().failover(), this::moveOn);
      }
    }

    @Override
    public void onResponse(SipResponse received) {
      patience.cancel();
      if (this != current) {
        if (received.isSuccess()) {
          onFurtherAnswer.accept(received);
        }
      } else if (received.isProvisional()) {
        onProvisional.accept(received);
      } else if (received.status() == 503 && !others.isEmpty()) {
        moveOn();
      } else {
        response.complete(received);
      }
    }

    @Override
    public void onFailure(Failure failure) {
      patience.cancel();
      if (this == current && others.isEmpty()) {
        response.complete(request.response(failure.status()).build());
      } else if (this == current) {
        moveOn();
      }
    }

    @Override
    public Consumer<SipResponse> furtherAnswers() {
      return onFurtherAnswer;
    }

    private void moveOn() {
      current = null;
      if (transaction != null) {
        transaction.cancel(List.of());
      }
      stack.reachability().wentDown(hop);
      tryFirstOf(others);
    }
  }
}
