package dev.mayday.ecscf;

import dev.mayday.mime.MediaType;
import dev.mayday.service.Service;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.ua.UserAgent;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One loop's notifier of the dialog event package, for LRFs alone (TS 24.229 4.1 c). */
final class DialogSubscriptions {
  private static final String PACKAGE = "dialog";
  private static final List<String> ACCEPTED =
      List.of(DialogState.MEDIA_TYPE, "application/*", "*/*");

  private final Calls calls;
  private final Lrfs lrfs;
  private final UserAgent agent;
  private final Map<Subscriber, Watcher> watchers = new HashMap<>();

  private record Subscriber(String callId, String tag) {
    static Subscriber of(SipRequest subscribe) {
      return new Subscriber(subscribe.callId(), subscribe.fromTag());
    }
  }

  DialogSubscriptions(Calls calls, SipStack stack, Lrfs lrfs) {
    this.calls = calls;
    this.lrfs = lrfs;
    this.agent = new UserAgent(stack, stack.listener(Service.CORE));
  }

  /**
   * Whether the request is a subscription that must not be shed: its call has been admitted, and a
   * key depends on it. A replica that drains keeps only those whose call still rings here.
   */
  boolean isUrgent(SipRequest request) {
    String event = request.is(Method.SUBSCRIBE) ? request.header(HeaderName.EVENT) : null;
    String callId = event == null ? null : Parameters.after(event).get("call-id");
    return callId != null
        && (!agent.stack().isDraining() || calls.records().ringing().containsKey(callId));
  }

  void subscribe(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    lrfs.sent(transaction)
        .onSuccess(
            isLrf -> {
              SipResponse refusal =
                  isLrf ? refusalOf(request) : request.response(403, "Not An LRF").build();
              if (refusal != null) {
                transaction.reject(refusal);
                return;
              }
              Subscriber subscriber = Subscriber.of(request);
              Watcher watcher = new Watcher(agent, calls, request);
              watchers.put(subscriber, watcher);
              watcher.start(transaction).onSuccess(over -> watchers.remove(subscriber, watcher));
            });
  }

  /** RFC 6665 4.2.1.1. */
  private static @Nullable SipResponse refusalOf(SipRequest subscribe) {
    String event = subscribe.header(HeaderName.EVENT);
    if (event == null || !Parameters.before(event).equalsIgnoreCase(PACKAGE)) {
      return subscribe.response(489).add(HeaderName.ALLOW_EVENTS, PACKAGE).build();
    }
    if (subscribe.has(HeaderName.ACCEPT) && !acceptsDialogInfo(subscribe)) {
      return subscribe.response(406).add(HeaderName.ACCEPT, DialogState.MEDIA_TYPE).build();
    }
    return subscribe.address(HeaderName.CONTACT) == null
        ? subscribe.response(400, "Missing Contact").build()
        : null;
  }

  private static boolean acceptsDialogInfo(SipRequest subscribe) {
    for (String range : subscribe.values(HeaderName.ACCEPT)) {
      if (ACCEPTED.contains(MediaType.parse(range).name())) {
        return true;
      }
    }
    return false;
  }

  /** A 481 makes an LRF whose notifier has restarted subscribe anew (RFC 6665 4.1.2.2). */
  void refresh(ServerTransaction transaction) {
    Watcher watcher = watchers.get(Subscriber.of(transaction.request()));
    if (watcher != null) {
      watcher.refresh(transaction);
    } else {
      transaction.reject(transaction.request().response(481).build());
    }
  }

  /** Sends subscribers to a sibling, because this replica drains. */
  void handOver() {
    List.copyOf(watchers.values()).forEach(Watcher::handOver);
  }
}
