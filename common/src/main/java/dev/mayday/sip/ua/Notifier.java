package dev.mayday.sip.ua;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Scheduler.Timer;
import io.vertx.core.Future;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The notifier's end of a subscription (RFC 6665 4.2). NOTIFYs go one at a time, so that they
 * arrive in order. A document is a function of its version, which counts from 0 in each
 * subscription.
 */
public final class Notifier {
  /** A subscriber that is this far behind is told to subscribe again. */
  private static final int MAX_WAITING = 10_000;

  private final UserAgent agent;
  private final Dialog dialog;
  private final String event;
  private final String contentType;
  private final long maxSeconds;
  private final LongFunction<byte[]> fullState;
  private final ArrayDeque<Notice> waiting = new ArrayDeque<>(2);
  private Timer expiry = Timer.NONE;
  private long expires;
  private long version;
  private boolean sending;
  private boolean terminated;

  /** The reason is that of the subscription's end; null while it goes on. */
  private record Notice(LongFunction<byte[]> document, @Nullable String reason) {}

  /**
   * What a notifier serves.
   *
   * @param contact this end's Contact
   * @param maxSeconds the longest subscription granted, and the default
   */
  public record Terms(String contact, String contentType, long maxSeconds) {}

  private Notifier(
      UserAgent agent, ServerTransaction subscribe, Terms terms, LongFunction<byte[]> fullState) {
    this.agent = agent;
    this.event = Objects.requireNonNull(subscribe.request().header(HeaderName.EVENT), "Event");
    this.contentType = terms.contentType();
    this.maxSeconds = terms.maxSeconds();
    this.fullState = fullState;
    this.dialog = agent.accept(subscribe, terms.contact());
  }

  /** Answers a SUBSCRIBE whose Event the service has checked, and sends the first NOTIFY. */
  public static Notifier accept(
      UserAgent agent, ServerTransaction subscribe, Terms terms, LongFunction<byte[]> fullState) {
    Notifier notifier = new Notifier(agent, subscribe, terms, fullState);
    notifier.dialog.onRequest(notifier::subscribed);
    notifier.dialog.ended().onSuccess(end -> notifier.stop());
    notifier.subscribed(subscribe);
    return notifier;
  }

  /** Answers a SUBSCRIBE for something that is over, with one NOTIFY that gives the reason. */
  public static Notifier conclude(
      UserAgent agent,
      ServerTransaction subscribe,
      Terms terms,
      String reason,
      LongFunction<byte[]> fullState) {
    Notifier notifier = new Notifier(agent, subscribe, terms, fullState);
    notifier.dialog.onRequest(notifier::subscribed);
    subscribe.respond(
        notifier.dialog.response(subscribe.request(), 200).add(HeaderName.EXPIRES, "0").build());
    notifier.terminate(reason, fullState);
    return notifier;
  }

  /** Completes when the last NOTIFY has gone, or the subscriber has. */
  public Future<Void> ended() {
    return dialog.ended().mapEmpty();
  }

  public void publish(LongFunction<byte[]> document) {
    if (waiting.size() >= MAX_WAITING) {
      terminate("deactivated", document);
    } else {
      send(new Notice(document, null));
    }
  }

  /** Sends the last NOTIFY, with a reason of RFC 6665 4.1.3 such as {@code noresource}. */
  public void terminate(String reason, LongFunction<byte[]> document) {
    send(new Notice(document, reason));
  }

  private void subscribed(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    if (!request.is(Method.SUBSCRIBE) || terminated) {
      transaction.respond(terminated ? 481 : 405);
      return;
    }
    long asked = request.number(HeaderName.EXPIRES);
    long seconds = asked < 0 ? maxSeconds : Math.min(asked, maxSeconds);
    transaction.respond(
        dialog.response(request, 200).add(HeaderName.EXPIRES, Long.toString(seconds)).build());
    expiry.cancel();
    expires = agent.stack().scheduler().now() + seconds * 1000;
    if (seconds == 0) {
      terminate("timeout", fullState);
    } else {
      expiry =
          agent.stack().scheduler().schedule(seconds * 1000, () -> terminate("timeout", fullState));
      publish(fullState);
    }
  }

  private void send(Notice notice) {
    if (!terminated) {
      terminated = notice.reason() != null;
      waiting.add(notice);
      sendNext();
    }
  }

  private void sendNext() {
    if (sending || waiting.isEmpty()) {
      return;
    }
    sending = true;
    Notice notice = waiting.remove();
    dialog
        .send(notifyOf(notice))
        .onSuccess(
            response -> {
              sending = false;
              if (notice.reason() != null || !response.isSuccess()) {
                dialog.close();
              } else {
                sendNext();
              }
            });
  }

  private SipRequest notifyOf(Notice notice) {
    long left = Math.max(1, (expires - agent.stack().scheduler().now()) / 1000);
    String state =
        notice.reason() == null ? "active;expires=" + left : "terminated;reason=" + notice.reason();
    Editor<SipRequest> notify =
        dialog
            .request(Method.NOTIFY)
            .add(HeaderName.EVENT, event)
            .add(HeaderName.SUBSCRIPTION_STATE, state);
    return notify.body(contentType, notice.document().apply(version++)).build();
  }

  private void stop() {
    terminated = true;
    waiting.clear();
    expiry.cancel();
  }
}
