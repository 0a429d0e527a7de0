package dev.mayday.lrf;

import dev.mayday.lrf.Loan.Call;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.sip.transport.Scheduler;
import dev.mayday.sip.transport.Scheduler.Timer;
import dev.mayday.sip.ua.Subscription;
import dev.mayday.sip.ua.UserAgent;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows one call through its E-CSCF's dialog events (TS 24.229 5.12.3.1, RFC 4235), keeps its key
 * while it goes on, and frees the key when it ends. Silence proves nothing: a key whose call's end
 * is never seen is left to run out.
 */
final class CallWatch {
  private static final long LONGEST_PAUSE_MILLIS = 30_000;
  private static final long STORE_RETRY_MILLIS = 1000;

  /** Refusals that another try, or another E-CSCF, may not repeat. */
  private static final Set<Integer> PASSING = Set.of(408, 480, 481, 500, 503, 504);

  private final UserAgent agent;
  private final Scheduler scheduler;
  private final LrfSettings settings;
  private final ReferenceKeys keys;
  private final Loan loan;
  private final Set<String> liveDialogs = new HashSet<>(2);
  private @Nullable Subscription subscription;
  private Timer expiry = Timer.NONE;
  private Timer next = Timer.NONE;
  private long renewed;
  private long pause;
  private boolean seen;
  private boolean answered;
  private boolean seemsOver;
  private boolean stopped;

  private CallWatch(UserAgent agent, LrfSettings settings, ReferenceKeys keys, Loan loan) {
    this.agent = agent;
    this.scheduler = agent.stack().scheduler();
    this.settings = settings;
    this.keys = keys;
    this.loan = loan;
  }

  /**
   * Call it on the agent's loop.
   *
   * @param inherited from a dead replica, so that the call may have ended unseen
   */
  static void start(
      UserAgent agent, LrfSettings settings, ReferenceKeys keys, Loan loan, boolean inherited) {
    CallWatch watch = new CallWatch(agent, settings, keys, loan);
    watch.seen = inherited;
    watch.restartLifetime();
    watch.subscribe();
  }

  /** Repeats a change of the store until it works, or until the time is up. */
  static void persist(Scheduler scheduler, long forMillis, Supplier<Future<?>> change) {
    change
        .get()
        .onFailure(
            down -> {
              if (forMillis > 0) {
                scheduler.schedule(
                    STORE_RETRY_MILLIS,
                    () -> persist(scheduler, forMillis - STORE_RETRY_MILLIS, change));
              }
            });
  }

  private void subscribe() {
    Call call = loan.call();
    Uri ecscf = Uri.of(call.ecscf());
    Protocol protocol = Objects.requireNonNullElse(Protocol.namedBy(ecscf), Protocol.UDP);
    NameAddress self = NameAddress.of(agent.listener().uri("lrf", protocol));
    // RFC 4235 3.2: for all the dialogs of one INVITE, to-tag is its sender's tag.
    String tag = Syntax.isToken(call.fromTag()) ? ";to-tag=" + call.fromTag() : "";
    SipRequest subscribe =
        agent
            .request(Method.SUBSCRIBE, ecscf, self, NameAddress.of(ecscf))
            .add(HeaderName.CONTACT, self.toString())
            .add(HeaderName.EVENT, "dialog;call-id=" + Syntax.quote(call.callId()) + tag)
            .add(HeaderName.ACCEPT, DialogInfo.MEDIA_TYPE)
            .add(
                HeaderName.EXPIRES,
                Long.toString(Math.max(1, settings.subscriptionLifetime().toSeconds())))
            .build();
    List<NextHop> notifiers = new ArrayList<>();
    notifiers.add(new NextHop.Named(agent.listener(), ecscf));
    settings
        .ecscfs()
        .forEach(sibling -> notifiers.add(new NextHop.Named(agent.listener(), sibling)));
    subscription = Subscription.start(agent, subscribe, notifiers, this::notified);
    subscription.ended().onSuccess(this::subscriptionEnded);
  }

  private void notified(SipRequest notify) {
    DialogInfo info =
        stopped || !notify.hasBody() ? null : DialogInfo.read(notify.body(), loan.call().callId());
    if (info == null) {
      return;
    }
    if (info.full()) {
      liveDialogs.clear();
    }
    info.states().forEach(this::dialogIs);
    if (!liveDialogs.isEmpty()) {
      goesOn();
    } else if (answered) {
      callEnded();
    } else if (seen && !seemsOver) {
      // An early dialog also ends when the E-CSCF moves on to the next PSAP.
      seemsOver = true;
      next = scheduler.schedule(agent.stack().timers().t2(), this::callEnded);
    }
  }

  private void dialogIs(String id, String state) {
    seen = true;
    answered |= state.equals("confirmed");
    if (state.equals("terminated")) {
      liveDialogs.remove(id);
    } else {
      liveDialogs.add(id);
    }
  }

  private void goesOn() {
    next.cancel();
    seemsOver = false;
    pause = 0;
    if (scheduler.now() - renewed >= lifetime() / 4) {
      keys.renew(loan)
          .onSuccess(
              stillLent -> {
                if (!stillLent) {
                  stop();
                } else if (!stopped) {
                  restartLifetime();
                }
              });
    }
  }

  /** RFC 6665 4.1.3. */
  private void subscriptionEnded(Subscription.End end) {
    if (stopped) {
      return;
    }
    if (seemsOver || end.reason().equalsIgnoreCase("noresource")) {
      callEnded();
    } else if (end.status() == 0
        ? !end.reason().equalsIgnoreCase("rejected")
        : PASSING.contains(end.status())) {
      pause = Math.min(Math.max(2 * pause, agent.stack().timers().t1()), LONGEST_PAUSE_MILLIS);
      next = scheduler.schedule(pause, this::subscribe);
    } else {
      stop();
    }
  }

  private void callEnded() {
    stop();
    persist(scheduler, lifetime(), () -> keys.release(loan));
  }

  private void restartLifetime() {
    renewed = scheduler.now();
    expiry.cancel();
    expiry = scheduler.schedule(lifetime(), this::stop);
  }

  private void stop() {
    stopped = true;
    expiry.cancel();
    next.cancel();
    if (subscription != null) {
      // Later, because the NOTIFY in hand may be about to end the subscription itself.
      scheduler.execute(subscription::unsubscribe);
    }
  }

  private long lifetime() {
    return settings.locationLifetime().toMillis();
  }
}
