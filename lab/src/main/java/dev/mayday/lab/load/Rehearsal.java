package dev.mayday.lab.load;

import static java.util.Objects.requireNonNull;

import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.sip.message.HostPort;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.PrintWriter;
import java.io.Writer;
import java.time.Duration;
import java.util.List;

/**
 * Calls to a phone in this process, before the run. Without them the first calls would wait for the
 * generator's own classes to load and compile, and the network would get the blame.
 */
final class Rehearsal {
  private static final double LOWEST_RATE = 50;
  private static final double HIGHEST_RATE = 3000;
  private static final Duration HOLD = Duration.ofMillis(20);

  private Rehearsal() {}

  /** Blocks for about so long. */
  static void run(Vertx vertx, Plan real, List<Dialling> calls, Duration length) {
    Phone callee = Phone.start(vertx, PhoneSettings.of(new HostPort("127.0.0.1", 5060))).await();
    callee.answerIncoming(request -> {});
    Phone caller =
        Phone.start(vertx, PhoneSettings.of(requireNonNull(callee.address().hostPort()))).await();
    double rate = Math.max(LOWEST_RATE, Math.min(real.schedule().peakRate(), HIGHEST_RATE));
    Schedule schedule = new Schedule(List.of(new Schedule.Stage(0, rate, length)));
    Plan plan = new Plan(schedule, Mix.parse("unregistered"), HOLD, real.timeout());
    Tally tally = new Tally(schedule, () -> 0, new CompositeMeterRegistry());
    tally.watch(second -> Terminal.progress(second, new PrintWriter(Writer.nullWriter())));
    Rota<Dialling> rota = new Rota<>(calls);
    new Generator(
            plan, caller.scheduler(), kind -> new Attempt.Dialled(caller.call(rota.next())), tally)
        .run()
        .await();
    Future.join(caller.close(), callee.close()).await();
  }
}
