package dev.mayday.lab.phone;

import dev.mayday.lab.media.Sdp;
import dev.mayday.lab.media.Session;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.ua.Dialog;
import dev.mayday.sip.ua.UserAgent;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a phone does with the requests that reach it. */
final class Incoming implements RequestHandler {
  private final UserAgent agent;
  private final String contact;
  private final Sdp sdp;
  private volatile @Nullable Consumer<SipRequest> listener;
  private volatile BiConsumer<SipRequest, Dialog> onCall = (invite, dialog) -> {};

  Incoming(UserAgent agent, String contact, Sdp sdp) {
    this.agent = agent;
    this.contact = contact;
    this.sdp = sdp;
  }

  void tell(Consumer<SipRequest> other) {
    listener = other;
  }

  /** Takes calls from now on, and tells of each when its answer has been acknowledged. */
  void onCall(BiConsumer<SipRequest, Dialog> other) {
    onCall = other;
    if (listener == null) {
      listener = request -> {};
    }
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    Consumer<SipRequest> told = listener;
    if (request.isInDialog()) {
      if (!agent.dispatch(transaction)) {
        transaction.respond(481);
      }
    } else if (told == null) {
      transaction.respond(480);
    } else {
      accept(transaction);
      told.accept(request);
    }
  }

  private void accept(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    if (request.is(Method.INVITE)) {
      Dialog dialog = agent.accept(transaction, contact);
      Session session = new Session(dialog, sdp, 0);
      dialog.onRequest(session::answer);
      transaction.respond(dialog.response(request, 180).build());
      session.accept(transaction).onSuccess(ack -> onCall.accept(request, dialog));
    } else {
      transaction.respond(request.is(Method.MESSAGE) || request.is(Method.OPTIONS) ? 200 : 501);
    }
  }

  @Override
  public void onAck(SipRequest ack, Flow flow) {
    agent.acknowledged(ack);
  }
}
