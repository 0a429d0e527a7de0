package dev.mayday.ecscf;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.sip.ua.Notifier;
import dev.mayday.sip.ua.UserAgent;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One subscription to dialog events (RFC 4235), for one call or for all. It lives on the loop of
 * its SUBSCRIBE.
 *
 * <p>It hears at once of what this replica does. Of what a sibling does it learns from the calls'
 * records, which it reads at the start and at each refresh.
 */
final class Watcher {
  /** No call has an empty Call-ID. */
  static final String ALL_CALLS = "";

  /** It bounds how long the end of a call that a sibling carried on can go unnoticed. */
  private static final long MAX_SECONDS = 600;

  /** So that a NOTIFY fits a datagram. The rest of a full state follows in partial ones. */
  private static final int DIALOGS_PER_DOCUMENT = 200;

  private static final String NO_RESOURCE = "noresource";

  private final UserAgent agent;
  private final Calls calls;
  private final String callId;
  private final List<String> tags = new ArrayList<>(2);
  private final String entity;
  private final Promise<Void> ended = Promise.promise();
  private final Map<String, DialogState> live = new LinkedHashMap<>(2);

  /** Changes that came while the records were being read, and so may be newer. */
  private final List<DialogState> heldBack = new ArrayList<>(0);

  private int readings;
  private @Nullable Notifier notifier;

  Watcher(UserAgent agent, Calls calls, SipRequest subscribe) {
    this.agent = agent;
    this.calls = calls;
    Parameters event = Parameters.after(Objects.requireNonNull(subscribe.header(HeaderName.EVENT)));
    callId = Objects.requireNonNullElse(event.get("call-id"), ALL_CALLS);
    // Vendors differ on which of the two is the caller's, when the notifier is neither end.
    for (String name : List.of("to-tag", "from-tag")) {
      String tag = event.get(name);
      if (tag != null) {
        tags.add(tag);
      }
    }
    entity = agent.listener().uri("", Protocol.UDP).toString();
  }

  String callId() {
    return callId;
  }

  /** Answers the SUBSCRIBE. The future completes when the subscription is over. */
  Future<Void> start(ServerTransaction subscribe) {
    calls.watchers().add(this);
    read(reading -> accept(subscribe, reading));
    return ended.future().onSuccess(over -> calls.watchers().remove(this));
  }

  private void accept(ServerTransaction subscribe, AsyncResult<List<DialogState>> reading) {
    String contact = "<" + agent.listener().uri("", subscribe.flow().protocol()) + ">";
    Notifier.Terms terms = new Notifier.Terms(contact, DialogState.MEDIA_TYPE, MAX_SECONDS);
    if (reading.failed()) { // To call it unknown would free the key of a call that may be live.
      SipRequest request = subscribe.request();
      subscribe.respond(request.response(503).add(HeaderName.RETRY_AFTER, "1").build());
      ended.complete();
      return;
    }
    replaceBy(reading.result());
    notifier =
        isForOneCall() && live.isEmpty()
            ? Notifier.conclude(agent, subscribe, terms, NO_RESOURCE, this::fullState)
            : Notifier.accept(agent, subscribe, terms, this::fullState);
    notifier.ended().onComplete(ended);
    sendRestOfFullState(notifier);
  }

  /** Gives a request to the subscription's dialog. If the store is down, what is known stands. */
  void refresh(ServerTransaction transaction) {
    read(
        reading -> {
          if (reading.succeeded()) {
            replaceBy(reading.result());
          }
          if (!agent.dispatch(transaction)) {
            transaction.respond(481);
          } else if (notifier != null) {
            sendRestOfFullState(notifier);
          }
          if (notifier != null && isForOneCall() && live.isEmpty()) {
            notifier.terminate(NO_RESOURCE, this::fullState);
          }
        });
  }

  /** RFC 6665 4.1.3: the subscriber tries again at once, and so finds a sibling. */
  void handOver() {
    boolean ringsHere = isForOneCall() && calls.records().ringing().containsKey(callId);
    if (notifier != null && !ringsHere) {
      notifier.terminate("deactivated", this::fullState);
    }
  }

  /** Any thread may call it. */
  void hear(DialogState change) {
    agent.stack().scheduler().execute(() -> apply(change));
  }

  private void read(Consumer<AsyncResult<List<DialogState>>> then) {
    readings++;
    agent
        .stack()
        .scheduler()
        .adopt(isForOneCall() ? calls.stateOf(callId) : calls.states())
        .onComplete(
            reading -> {
              readings--;
              then.accept(reading);
              List<DialogState> changes = List.copyOf(heldBack);
              heldBack.clear();
              changes.forEach(this::apply);
            });
  }

  private void replaceBy(List<DialogState> states) {
    live.clear();
    for (DialogState state : states) {
      if (isWanted(state)) {
        live.put(state.callId(), state);
      }
    }
  }

  private void apply(DialogState change) {
    if (readings > 0) {
      heldBack.add(change);
      return;
    }
    DialogState known = live.get(change.callId());
    boolean isOfAnotherDialog = known != null && change.isTerminated() && !change.hasTagsOf(known);
    if (notifier == null || !isWanted(change) || change.equals(known) || isOfAnotherDialog) {
      return;
    }
    live.compute(change.callId(), (id, old) -> change.isTerminated() ? null : change);
    List<DialogState> changed = List.of(change);
    if (isForOneCall() && change.isTerminated()) {
      notifier.terminate(NO_RESOURCE, version -> document(version, true, changed));
    } else {
      notifier.publish(version -> document(version, isForOneCall(), changed));
    }
    if (agent.stack().isDraining()) {
      handOver();
    }
  }

  private boolean isForOneCall() {
    return !callId.equals(ALL_CALLS);
  }

  private boolean isWanted(DialogState state) {
    return tags.isEmpty() || tags.contains(state.callerTag()) || tags.contains(state.psapTag());
  }

  private byte[] fullState(long version) {
    return document(version, true, live.values().stream().limit(DIALOGS_PER_DOCUMENT).toList());
  }

  private void sendRestOfFullState(Notifier subscriber) {
    if (live.size() <= DIALOGS_PER_DOCUMENT) {
      return;
    }
    List<DialogState> all = List.copyOf(live.values());
    for (int first = DIALOGS_PER_DOCUMENT; first < all.size(); first += DIALOGS_PER_DOCUMENT) {
      List<DialogState> some =
          all.subList(first, Math.min(first + DIALOGS_PER_DOCUMENT, all.size()));
      subscriber.publish(version -> document(version, false, some));
    }
  }

  private byte[] document(long version, boolean full, List<DialogState> dialogs) {
    return DialogState.document(entity, version, full, dialogs);
  }
}
