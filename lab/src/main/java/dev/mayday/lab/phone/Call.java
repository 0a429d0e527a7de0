package dev.mayday.lab.phone;

import dev.mayday.lab.media.Session;
import dev.mayday.location.Location;
import dev.mayday.mime.Body;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.ua.Dialog;
import dev.mayday.sip.ua.OutgoingCall;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One attempt at a call. Any thread may use it, and its futures complete on the phone's loop. */
public final class Call {
  private final Phone phone;
  private final Dialling dialling;
  private final String callId = Identifiers.token();
  private final Promise<Answer> answer = Promise.promise();
  private final Promise<Void> ended = Promise.promise();
  private @Nullable OutgoingCall invite;
  private @Nullable Dialog dialog;

  Call(Phone phone, Dialling dialling) {
    this.phone = phone;
    this.dialling = dialling;
  }

  void start() {
    long began = System.nanoTime();
    SipRequest request = phone.requests().invite(dialling, callId);
    OutgoingCall sent = new OutgoingCall(phone.agent(), request, provisional -> {});
    invite = sent;
    sent.response().onSuccess(response -> settle(sent, response, System.nanoTime() - began));
  }

  private void settle(OutgoingCall sent, SipResponse response, long nanos) {
    Dialog made = sent.dialog();
    invite = null;
    dialog = made;
    if (made != null) {
      if (dialling.accessNetwork() != null) { // TS 24.229 5.1.6.8.2 4
        made.alwaysSend(Header.of(HeaderName.P_ACCESS_NETWORK_INFO, dialling.accessNetwork()));
      }
      made.onRequest(new Session(made, phone.requests().sdp(), 1)::answer);
      made.ended().onComplete(why -> ended.tryComplete());
      phone.keepAlives().hold(response, sent.flow(), made.ended());
    }
    answer.complete(new Answer(response, Duration.ofNanos(nanos)));
    if (made == null) {
      ended.complete();
    }
  }

  public String callId() {
    return callId;
  }

  /** The final response, which has been acknowledged. It never fails. */
  public Future<Answer> answer() {
    return answer.future();
  }

  /** Completes when the call has failed, or either side has hung up. */
  public Future<Void> ended() {
    return ended.future();
  }

  /**
   * Cancels a call that is not yet answered, and ends one that is. It never fails.
   *
   * @return false if a BYE was needed and did not get a 2xx
   */
  public Future<Boolean> hangUp() {
    return phone.onLoop(
        () -> {
          if (invite != null) {
            invite.cancel();
          }
          return answer.future().compose(settled -> bye());
        });
  }

  private Future<Boolean> bye() {
    return dialog == null || dialog.ended().isComplete()
        ? Future.succeededFuture(true)
        : dialog.bye().map(SipResponse::isSuccess);
  }

  /** Tells the PSAP of a new location, in an UPDATE. It fails unless the call is up. */
  public Future<SipResponse> moveTo(Location location) {
    return phone.onLoop(
        () -> {
          if (dialog == null || dialog.ended().isComplete()) {
            return Future.failedFuture("The call is not up");
          }
          Editor<SipRequest> update = dialog.request(Method.UPDATE);
          return dialog.send(Requests.describe(update, dialling.at(location), Body.EMPTY));
        });
  }
}
