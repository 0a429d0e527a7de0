package dev.mayday.lab.load;

import dev.mayday.lab.phone.Answer;
import dev.mayday.sip.message.Status;

/**
 * Why a call failed.
 *
 * @param status of the response that refused it, or else 0
 */
record Failure(Cause cause, int status) {
  /** A closed set, since it labels a metric. */
  enum Cause {
    REFUSED("refused with"),
    TIMEOUT("no final response in time"),
    UNREACHABLE("the P-CSCF could not be reached"),
    DROPPED("hung up by the other side before its time"),
    BYE_FAILED("its BYE was refused or not answered"),
    NOT_STARTED("not started, because the generator was too far behind");

    private final String text;

    Cause(String text) {
      this.text = text;
    }
  }

  static Failure of(Cause cause) {
    return new Failure(cause, 0);
  }

  static Failure of(Answer refusal) {
    if (refusal.isLocal()) {
      return of(refusal.status() == 408 ? Cause.TIMEOUT : Cause.UNREACHABLE);
    }
    return new Failure(Cause.REFUSED, refusal.status());
  }

  /** With the standard's reason phrase, never the network's own text. */
  String describe() {
    String phrase = Status.phrase(status).replace("Status " + status, "");
    return status == 0 ? cause.text : (cause.text + " " + status + " " + phrase).strip();
  }
}
