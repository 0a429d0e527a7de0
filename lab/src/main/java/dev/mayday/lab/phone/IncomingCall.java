package dev.mayday.lab.phone;

import dev.mayday.ims.PsapCallback;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.ua.Dialog;
import io.vertx.core.Future;

/** A call that the phone has answered. Any thread may use it. */
public final class IncomingCall {
  private final Phone phone;
  private final SipRequest invite;
  private final Dialog dialog;

  IncomingCall(Phone phone, SipRequest invite, Dialog dialog) {
    this.phone = phone;
    this.invite = invite;
    this.dialog = dialog;
  }

  public SipRequest invite() {
    return invite;
  }

  /** RFC 7090. */
  public boolean isPsapCallback() {
    return PsapCallback.isClaimedBy(invite);
  }

  /** Completes when either side has hung up. */
  public Future<Void> ended() {
    return dialog.ended().mapEmpty();
  }

  /** False if a BYE was needed and did not get a 2xx. */
  public Future<Boolean> hangUp() {
    return phone.onLoop(
        () ->
            dialog.ended().isComplete()
                ? Future.succeededFuture(true)
                : dialog.bye().map(SipResponse::isSuccess));
  }
}
