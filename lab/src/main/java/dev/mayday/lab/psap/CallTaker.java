package dev.mayday.lab.psap;

import dev.mayday.ims.PsapCallback;
import dev.mayday.lab.media.Sdp;
import dev.mayday.lab.media.Session;
import dev.mayday.lab.psap.CallRecord.State;
import dev.mayday.lab.psap.Directory.Desk;
import dev.mayday.mime.Body;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.Priority;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.sip.transport.Scheduler;
import dev.mayday.sip.ua.Dialog;
import dev.mayday.sip.ua.OutgoingCall;
import dev.mayday.sip.ua.UserAgent;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** Takes the calls and messages of one event loop, as each PSAP's behaviour says. */
final class CallTaker implements RequestHandler {
  private static final int MOST_IGNORED = 4096;

  /** What the loops share. */
  record Room(
      PsapSettings settings, Directory directory, Journal journal, Sdp sdp, AtomicInteger calls) {}

  private final Room room;
  private final UserAgent agent;
  private final Scheduler scheduler;
  private final Locator locator;
  private final Map<String, Dialog> answered = new HashMap<>();

  /** Branches: an ignored request leaves no transaction, so each retransmission comes here. */
  private final Set<String> ignored = new LinkedHashSet<>();

  CallTaker(Room room, UserAgent agent, Locator locator) {
    this.room = room;
    this.agent = agent;
    this.scheduler = agent.stack().scheduler();
    this.locator = locator;
  }

  @Override
  public Priority priorityOf(SipRequest request) {
    return Priority.EMERGENCY;
  }

  @Override
  public void onAck(SipRequest ack, Flow flow) {
    agent.acknowledged(ack);
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    if (request.isInDialog()) {
      if (!agent.dispatch(transaction)) {
        transaction.respond(481);
      }
    } else if (request.is(Method.INVITE) || request.is(Method.MESSAGE)) {
      offer(transaction, room.directory().addressedBy(request));
    } else if (request.is(Method.OPTIONS)) {
      transaction.respond(200);
    } else {
      transaction.reject(
          request.response(405).add(HeaderName.ALLOW, "INVITE, MESSAGE, OPTIONS").build());
    }
  }

  private void offer(ServerTransaction transaction, Desk desk) {
    SipRequest request = transaction.request();
    Behaviour behaviour =
        room.calls().get() < room.settings().mostCalls() ? desk.behaviour() : Behaviour.BUSY;
    if (behaviour == Behaviour.SILENT) {
      transaction.ignore();
      if (!isNewlyIgnored(request)) {
        return;
      }
    }
    CallRecord call = new CallRecord(desk.name(), request);
    desk.countCall();
    room.journal().add(call);
    switch (behaviour) {
      case ANSWER -> take(transaction, call);
      case SLOW -> stall(transaction, call);
      case BUSY -> refuse(transaction, call, 486, State.BUSY);
      case DECLINE -> refuse(transaction, call, 603, State.DECLINED);
      case SILENT -> room.journal().note(call, State.IGNORED);
    }
  }

  private boolean isNewlyIgnored(SipRequest request) {
    if (ignored.size() >= MOST_IGNORED) {
      ignored.remove(ignored.iterator().next());
    }
    return ignored.add(request.via().branch());
  }

  private void refuse(ServerTransaction transaction, CallRecord call, int status, State state) {
    room.journal().note(call, state);
    transaction.respond(status);
  }

  private void stall(ServerTransaction transaction, CallRecord call) {
    transaction.withholdTrying();
    Scheduler.Timer timer =
        scheduler.schedule(room.settings().slow().toMillis(), () -> take(transaction, call));
    transaction.onCancel(
        cancel -> {
          timer.cancel();
          refuse(transaction, call, 487, State.CANCELLED);
        });
  }

  private void take(ServerTransaction transaction, CallRecord call) {
    String address = "<" + addressOf(call.psap(), transaction.flow().protocol()) + ">";
    if (transaction.request().is(Method.MESSAGE)) {
      read(transaction, call, address);
    } else {
      ring(transaction, call, agent.accept(transaction, address));
    }
  }

  private void read(ServerTransaction transaction, CallRecord call, String address) {
    SipRequest message = transaction.request();
    keepText(message, call);
    room.journal().note(call, State.ENDED);
    // RFC 3428 7 forbids a Contact here.
    transaction.respond(message.response(200).add(Header.of("Reply-To", address)).build());
    locator.new Watch(call).begin(message);
  }

  private static void keepText(SipRequest message, CallRecord call) {
    Body text = Body.of(message).find("text/plain");
    if (text != null) {
      call.read(text.text());
    }
  }

  private void ring(ServerTransaction invite, CallRecord call, Dialog dialog) {
    Session session = new Session(dialog, room.sdp(), 0);
    Locator.Watch watch = locator.new Watch(call);
    dialog.onRequest(
        within -> {
          session.answer(within);
          watch.update(within.request());
          if (within.request().is(Method.MESSAGE)) {
            keepText(within.request(), call);
          }
        });
    invite.respond(dialog.response(invite.request(), 180).build());
    Runnable answer =
        () -> {
          hold(dialog, call);
          session.answer(invite);
        };
    if (room.settings().ring().isZero()) {
      answer.run();
    } else {
      keepRinging(invite, call, dialog, answer);
    }
    dialog.ended().onComplete(why -> watch.stop());
    watch.begin(invite.request());
  }

  /** The caller may give up by CANCEL, or by a BYE in the early dialog (RFC 3261 15). */
  private void keepRinging(
      ServerTransaction invite, CallRecord call, Dialog dialog, Runnable answer) {
    Scheduler.Timer timer = scheduler.schedule(room.settings().ring().toMillis(), answer);
    invite.onCancel(cancel -> dialog.close());
    dialog
        .ended()
        .onComplete(
            why -> {
              timer.cancel();
              if (!invite.isAnswered()) {
                room.journal().note(call, State.CANCELLED);
                invite.respond(dialog.response(invite.request(), 487).build());
              }
            });
  }

  /** Keeps an answered call until it ends, and ends one whose BYE never comes. */
  private void hold(Dialog dialog, CallRecord call) {
    room.journal().note(call, State.ANSWERED);
    room.calls().incrementAndGet();
    answered.put(dialog.callId(), dialog);
    Scheduler.Timer limit =
        scheduler.schedule(room.settings().longestCall().toMillis(), dialog::bye);
    dialog
        .ended()
        .onComplete(
            why -> {
              limit.cancel();
              answered.remove(dialog.callId(), dialog);
              room.calls().decrementAndGet();
              room.journal().note(call, State.ENDED);
            });
  }

  /** False if no such call is up. */
  boolean hangUp(String callId) {
    Dialog dialog = answered.get(callId);
    if (dialog != null) {
      dialog.bye();
    }
    return dialog != null;
  }

  /** RFC 7090. An answered call stays up, as any other does. */
  Future<SipResponse> callBack(String psap, Uri caller, Uri route) {
    Protocol named = Protocol.namedBy(route);
    NameAddress own = NameAddress.of(addressOf(psap, named == null ? Protocol.UDP : named));
    SipRequest invite =
        room.sdp()
            .offer(1)
            .setOn(agent.request(Method.INVITE, caller, own, NameAddress.of(caller)))
            .add(HeaderName.ROUTE, "<" + route.withFlag("lr") + ">")
            .add(HeaderName.CONTACT, own.toString())
            .add(HeaderName.PRIORITY, PsapCallback.PRIORITY)
            .build();
    CallRecord call = new CallRecord(psap, invite);
    room.journal().add(call);
    OutgoingCall outgoing = new OutgoingCall(agent, invite, provisional -> {});
    Scheduler.Timer patience =
        scheduler.schedule(agent.stack().timers().timeout(), outgoing::cancel);
    return outgoing
        .response()
        .onSuccess(
            response -> {
              patience.cancel();
              Dialog dialog = outgoing.dialog();
              if (dialog == null) {
                room.journal().note(call, State.DECLINED);
              } else {
                dialog.onRequest(new Session(dialog, room.sdp(), 1)::answer);
                hold(dialog, call);
              }
            });
  }

  private Uri addressOf(String psap, Protocol protocol) {
    // A peer that came by TCP may have done so for one large request, and UDP is always here.
    Protocol named = protocol == Protocol.TLS ? protocol : Protocol.UDP;
    return agent.listener().uri(Syntax.escapeUser(psap), named);
  }
}
