package dev.mayday.lab.load;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Line;
import dev.mayday.lab.phone.Step;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;

/** A registered user's call. Its line may have to register first, or to follow a 380. */
final class UserCall implements Attempt {
  private final Future<Call> last;
  private @Nullable Call current;
  private boolean unwanted;

  UserCall(Line line, Dialling dialling) {
    last = line.call(dialling, this::took);
  }

  private void took(Step step) {
    if (step instanceof Step.Placed placed) {
      current = placed.call();
      if (unwanted) {
        current.hangUp();
      }
    }
  }

  @Override
  public Future<Answer> answer() {
    return last.compose(Call::answer);
  }

  @Override
  public Future<Void> ended() {
    return last.compose(Call::ended);
  }

  @Override
  public Future<Boolean> hangUp() {
    unwanted = true;
    Future<Boolean> over = current == null ? Future.succeededFuture(true) : current.hangUp();
    return last.compose(settled -> over);
  }
}
