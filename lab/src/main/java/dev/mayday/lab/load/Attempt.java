package dev.mayday.lab.load;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import io.vertx.core.Future;

/** A call, message or registration that has been begun. Its futures complete on the one loop. */
interface Attempt {
  /** The final response. It never fails. */
  Future<Answer> answer();

  /** Completes when either side hangs up. */
  Future<Void> ended();

  /** Cancels or ends it, and gives false if a BYE got no 2xx. It never fails. */
  Future<Boolean> hangUp();

  /** An INVITE. */
  record Dialled(Call call) implements Attempt {
    @Override
    public Future<Answer> answer() {
      return call.answer();
    }

    @Override
    public Future<Void> ended() {
      return call.ended();
    }

    @Override
    public Future<Boolean> hangUp() {
      return call.hangUp();
    }
  }

  /** A request that makes no dialog, and is over with its answer. */
  record Standalone(@Override Future<Answer> answer) implements Attempt {
    @Override
    public Future<Void> ended() {
      return answer.mapEmpty();
    }

    @Override
    public Future<Boolean> hangUp() {
      return answer.map(true);
    }
  }
}
