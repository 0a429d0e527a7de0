package dev.mayday.lab;

import dev.mayday.lab.phone.Access;
import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.IncomingCall;
import dev.mayday.lab.phone.Line;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.Step;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.transport.Protocol;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.PrintWriter;
import java.io.Writer;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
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
  @Mixin private Caller caller;

  @Option(names = "--private", description = "Asks for privacy.")
  private boolean isPrivate;

  @Option(names = "--message", paramLabel = "TEXT", description = "Sends this text, not a call.")
  private @Nullable String message;

  @Option(
      names = "--hold",
      paramLabel = "TIME",
      description = "Stays on the line this long, such as 30s. Default: hangs up at once.")
  private Duration hold = Duration.ZERO;

  @Option(
      names = "--callback",
      paramLabel = "TIME",
      description = "Afterwards stays registered this long, such as 2m, to answer a call back.")
  private Duration callback = Duration.ZERO;

  @Option(names = "--json", description = "Prints one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    if (message != null && !hold.isZero()) {
      throw new ParameterException(spec.commandLine(), "A --message cannot be held");
    }
    Subscriber subscriber = caller.subscriber();
    if (subscriber == null && !callback.isZero()) {
      throw new ParameterException(spec.commandLine(), "A --callback needs --user or --roaming");
    }
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    try {
      Phone phone = Phone.start(vertx, access.settings().withT1(T1)).await();
      Dialling dialling = place.applyTo(isPrivate ? target.privately() : target).askingWhy();
      Answer answer =
          subscriber == null
              ? unregistered(vertx, phone, dialling)
              : registered(vertx, phone, dialling, subscriber);
      return answer.isSuccess() ? ExitCode.OK : Commands.FAILED;
    } finally {
      vertx.close().await();
    }
  }

  private Answer unregistered(Vertx vertx, Phone phone, Dialling dialling) {
    Consumer<Answer> tell =
        answer -> {
          if (json) {
            spec.commandLine().getOut().println(Report.toJson(answer).encode());
          }
          report(answer);
        };
    if (message != null) {
      Answer answer = phone.message(dialling, message).await();
      tell.accept(answer);
      return answer;
    }
    return converse(vertx, patiently(vertx, phone.call(dialling)), tell);
  }

  private Answer registered(Vertx vertx, Phone phone, Dialling dialling, Subscriber subscriber) {
    PrintWriter out = spec.commandLine().getOut();
    Story story =
        new Story(subscriber, dialling, json ? new PrintWriter(Writer.nullWriter()) : out);
    Line line = phone.line(subscriber);
    // A PSAP may call back the moment that the line drops.
    Future<IncomingCall> incoming = callback.isZero() ? null : phone.nextIncomingCall();
    Answer answer;
    if (message != null) {
      answer = line.message(dialling, message, story).await();
      report(answer);
    } else {
      Consumer<Step> limit =
          step -> {
            if (step instanceof Step.Placed placed) {
              patiently(vertx, placed.call());
            }
          };
      answer = converse(vertx, line.call(dialling, story.andThen(limit)).await(), this::report);
    }
    if (incoming != null && answer.isSuccess()) {
      story.waiting(callback, answer.response().callId());
      takeCallback(vertx, incoming, story);
    }
    story.deregistered(line.deregister().await());
    if (json) {
      out.println(Report.toJson(answer).mergeIn(story.toJson()).encode());
    }
    return answer;
  }

  private static Call patiently(Vertx vertx, Call call) {
    long patience = vertx.setTimer(PATIENCE.toMillis(), over -> call.hangUp());
    call.answer().onComplete(answered -> vertx.cancelTimer(patience));
    return call;
  }

  private Answer converse(Vertx vertx, Call call, Consumer<Answer> tell) {
    Answer answer = call.answer().await();
    tell.accept(answer);
    awaitWithin(hold, call.ended(), vertx);
    confirm(call.hangUp());
    return answer;
  }

  private void takeCallback(Vertx vertx, Future<IncomingCall> incoming, Story story) {
    awaitWithin(callback, incoming, vertx);
    IncomingCall call = incoming.result();
    story.calledBack(call);
    if (call != null) {
      awaitWithin(hold, call.ended(), vertx);
      confirm(call.hangUp());
    }
  }

  private static void awaitWithin(Duration time, Future<?> event, Vertx vertx) {
    if (!time.isZero()) {
      Future.any(event, vertx.timer(time.toMillis(), TimeUnit.MILLISECONDS)).await();
    }
  }

  private void confirm(Future<Boolean> hangUp) {
    if (!hangUp.await()) {
      spec.commandLine().getErr().println("The network did not confirm the end of the call.");
    }
  }

  private void report(Answer answer) {
    if (!json) {
      Report.print(answer, message != null, spec.commandLine().getOut());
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
  }
}
