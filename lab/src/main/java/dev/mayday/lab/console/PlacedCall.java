package dev.mayday.lab.console;

import dev.mayday.ims.AlternativeService;
import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import io.vertx.core.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A call from the page, over all its attempts. Its phone's loop writes, and the console's reads.
 */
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
  private volatile @Nullable Call attempt;
  private volatile String story = "Calling…";
  private volatile boolean failed;
  private volatile boolean over;

  PlacedCall(long number, Duration hold) {
    this.hold = hold;
    this.number = number;
  }

  void attempted(Call call) {
    attempt = call;
  }

  void answered(Answer answer) {
    failed = !answer.isSuccess() && answer.status() != 487;
    story = Printable.line(tell(answer), 300);
  }

  private String tell(Answer answer) {
    if (answer.isLocal()) {
      return "The P-CSCF did not answer. Check that it runs, and pcscf in the console's settings.";
    }
    AlternativeService alternative = answer.alternativeService();
    if (alternative != null) {
      return "Refused with 380: “"
          + alternative.reason()
          + "”. A phone would now use the circuit-switched network.";
    }
    if (answer.isSuccess()) {
      return "Answered. The call ends when you hang up, or after " + hold.toSeconds() + " s.";
    }
    return answer.status() == 487
        ? "Cancelled."
        : "Failed with " + answer.status() + " " + answer.response().reason() + ".";
  }

  void broke(Throwable cause) {
    failed = true;
    story = String.valueOf(cause.getMessage());
  }

  void ended() {
    story = failed ? story : "The call has ended.";
    over = true;
  }

  boolean isOver() {
    return over;
  }

  Future<Boolean> hangUp() {
    Call call = attempt;
    return call == null || over ? Future.succeededFuture(true) : call.hangUp();
  }

  Progress progress() {
    Call call = attempt;
    return new Progress(
        number, call == null ? "" : call.callId(), story, failed, call != null && !over);
  }
}
