package dev.mayday.lab;

import dev.mayday.lab.phone.Access;
import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.sip.transport.Protocol;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mayday call}. */
@Command(name = "call", description = "Calls as a phone would, and says what came of it.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
final class CallCommand implements Callable<Integer> {
  /** A transaction gives up after 64 times T1: 32 s of silence is too long for a person. */
  private static final Duration T1 = Duration.ofMillis(200);

  /** How long a call may ring. */
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "TARGET",
      description = "A number such as 112, a service such as sos.fire, or a URI.")
  private Dialling target;

  @Mixin private Access access;

  @Mixin private Place place;

  @Option(names = "--private", description = "Asks for privacy.")
  private boolean isPrivate;

  @Option(names = "--message", paramLabel = "TEXT", description = "Sends this text, not a call.")
  private @Nullable String message;

  @Option(
      names = "--hold",
      paramLabel = "TIME",
      description = "Stays on the line this long, such as 30s. Default: hangs up at once.")
  private Duration hold = Duration.ZERO;

  @Option(names = "--json", description = "Prints one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    if (message != null && !hold.isZero()) {
      throw new ParameterException(spec.commandLine(), "A --message cannot be held");
    }
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    try {
      Phone phone = Phone.start(vertx, access.settings().withT1(T1)).await();
      Dialling dialling = place.applyTo(isPrivate ? target.privately() : target).askingWhy();
      Answer answer =
          message == null
              ? converse(vertx, phone.call(dialling))
              : report(phone.message(dialling, message).await());
      return answer.isSuccess() ? ExitCode.OK : Commands.FAILED;
    } finally {
      vertx.close().await();
    }
  }

  private Answer converse(Vertx vertx, Call call) {
    long patience = vertx.setTimer(PATIENCE.toMillis(), over -> call.hangUp());
    Answer answer = report(call.answer().await());
    vertx.cancelTimer(patience);
    if (!hold.isZero()) {
      Future.any(call.ended(), vertx.timer(hold.toMillis(), TimeUnit.MILLISECONDS)).await();
    }
    if (!call.hangUp().await()) {
      spec.commandLine().getErr().println("The network did not confirm the end of the call.");
    }
    return answer;
  }

  private Answer report(Answer answer) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(Report.toJson(answer).encode());
    } else {
      Report.print(answer, message != null, out);
    }
    if (answer.isLocal()) {
      String advice =
          access.settings().transport() == Protocol.TLS
              ? "Is that its TLS port, and does --trust name its certificate?"
              : "Is it running? `mayday up` starts one.";
      spec.commandLine()
          .getErr()
          .println("No answer from a P-CSCF at " + access.settings().pcscf() + ". " + advice);
    }
    return answer;
  }
}
