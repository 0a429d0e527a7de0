package dev.mayday.lab.console;

import dev.mayday.ims.AlternativeService;
import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Line;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.Step;
import dev.mayday.lab.subscriber.Subscriber;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A call from the page, over all its attempts. Its phone's loop and the console's both use it. */
final class PlacedCall {
  /**
   * What the page is told.
   *
   * @param callId of the latest attempt; empty before the first
   * @param story what has become of it, for a person
   */
  record Progress(long number, String callId, String story, boolean failed, boolean canHangUp) {}

  private final long number;
  private final Duration hold;
  private final Promise<Void> over = Promise.promise();
  private @Nullable Call attempt;
  private @Nullable Future<Boolean> hangingUp;
  private String prelude = "";
  private String story = "Calling…";
  private boolean failed;

  PlacedCall(long number, Duration hold) {
    this.number = number;
    this.hold = hold;
  }

  /**
   * Calls on a phone of its own, which it closes. With no subscriber the caller is unregistered.
   */
  void start(Future<Phone> own, Dialling dialling, @Nullable Subscriber subscriber) {
    own.compose(phone -> callOn(phone, dialling, subscriber).eventually(phone::close))
        .onFailure(cause -> tell(String.valueOf(cause.getMessage()), true))
        .onComplete(done -> over.complete());
  }

  private Future<Boolean> callOn(Phone phone, Dialling dialling, @Nullable Subscriber subscriber) {
    if (subscriber == null) {
      Call call = phone.call(dialling);
      took(new Step.Placed(call));
      return converse(call);
    }
    Line line = phone.line(subscriber);
    return line.call(dialling, this::took).compose(this::converse).eventually(line::deregister);
  }

  /**
   * A call has ended as soon as its BYE is made, but the phone is needed until that is answered.
   */
  private Future<Boolean> converse(Call call) {
    return call.answer()
        .onSuccess(answer -> tell(describe(answer), !answer.isSuccess() && answer.status() != 487))
        .compose(answer -> call.ended().timeout(hold.toMillis(), TimeUnit.MILLISECONDS))
        .transform(endedOrHeldLongEnough -> hangUp())
        .onSuccess(confirmed -> ended());
  }

  private synchronized void took(Step step) {
    if (step instanceof Step.Placed placed) {
      attempt = placed.call();
      hangingUp = null;
    } else if (step instanceof Step.Redirected) {
      prelude = "After a 380 the phone registered for emergency and called again. ";
    } else if (step instanceof Step.Registered registered && !registered.answer().isSuccess()) {
      prelude = "Registration failed with " + registered.answer().status() + ". ";
    }
  }

  private String describe(Answer answer) {
    AlternativeService alternative = answer.alternativeService();
    if (answer.isLocal()) {
      return "The P-CSCF did not answer. Check that it runs, and pcscf in the console's settings.";
    }
    if (alternative != null) {
      return "Refused with 380, which sends a phone to the circuit-switched network: "
          + alternative.reason();
    }
    return answer.isSuccess()
        ? "Answered. It ends when you hang up, or after " + hold.toSeconds() + " s."
        : "Failed with " + answer.status() + " " + answer.response().reason() + ".";
  }

  private synchronized void tell(String what, boolean isFailure) {
    story = Printable.line(what, 300);
    failed = isFailure;
  }

  private synchronized void ended() {
    story = failed ? story : "The call has ended.";
  }

  /** Completes when the phone has said all that it had to, and is closed. */
  Future<Void> over() {
    return over.future();
  }

  synchronized Future<Boolean> hangUp() {
    if (hangingUp == null && attempt != null) {
      hangingUp = attempt.hangUp();
    }
    return hangingUp == null ? Future.succeededFuture(false) : hangingUp;
  }

  synchronized Progress progress() {
    String callId = attempt == null ? "" : attempt.callId();
    return new Progress(
        number, callId, prelude + story, failed, attempt != null && hangingUp == null);
  }
}
