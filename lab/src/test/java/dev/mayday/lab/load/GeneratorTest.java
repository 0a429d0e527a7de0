package dev.mayday.lab.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.load.Failure.Cause;
import dev.mayday.lab.phone.Answer;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.testing.Messages;
import dev.mayday.testing.VirtualClock;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The generator on a virtual clock, with a network that the test plays. */
class GeneratorTest {
  private final VirtualClock clock = new VirtualClock();
  private final List<Played> calls = new ArrayList<>();
  private LongSupplier cpuNanos = () -> 0;
  private Consumer<Played> network = call -> {};
  private Plan plan;
  private Tally tally;
  private Generator generator;
  private Future<Void> finished;

  private final class Played implements Attempt {
    final long startedAt = clock.now();
    final Promise<Answer> answer = Promise.promise();
    final Promise<Void> ended = Promise.promise();
    final Promise<Boolean> bye = Promise.promise();
    final List<Long> hungUpAt = new ArrayList<>();

    Played respond(int status) {
      SipRequest invite =
          Messages.request("INVITE", "urn:service:sos")
              .add(HeaderName.VIA, "SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1")
              .build();
      answer.complete(new Answer(invite.response(status).build(), Duration.ZERO));
      return this;
    }

    @Override
    public Future<Answer> answer() {
      return answer.future();
    }

    @Override
    public Future<Void> ended() {
      return ended.future();
    }

    @Override
    public Future<Boolean> hangUp() {
      hungUpAt.add(clock.now());
      return bye.future();
    }
  }

  private void start(String rate, int seconds, int holdSeconds) {
    Schedule schedule = new Schedule(List.of(Schedule.Stage.of(rate, Duration.ofSeconds(seconds))));
    plan =
        new Plan(
            schedule,
            Mix.parse("unregistered"),
            Duration.ofSeconds(holdSeconds),
            Duration.ofSeconds(10));
    tally = new Tally(schedule, cpuNanos, new CompositeMeterRegistry());
    generator = new Generator(plan, clock, kind -> place(), tally);
    finished = generator.run();
  }

  private Played place() {
    Played call = new Played();
    calls.add(call);
    network.accept(call);
    return call;
  }

  private void answerEachAfter(long millis) {
    network = call -> clock.schedule(millis, () -> call.respond(200).bye.complete(true));
  }

  private JsonObject result() {
    assertThat(finished.succeeded()).as("finished").isTrue();
    return new Result(plan, "a P-CSCF", "nowhere", tally, false).toJson();
  }

  @Test
  void callsStartOnScheduleThoughNoneIsAnswered() {
    start("100", 3, 1);
    clock.advance(3000);

    assertThat(calls.stream().map(call -> call.startedAt))
        .containsExactlyElementsOf(LongStream.range(0, 300).mapToObj(call -> call * 10).toList());
  }

  @Test
  void aStallOfTheGeneratorCountsAsSetUpTimeAndIsOwnedUpTo() {
    answerEachAfter(1);
    start("100", 2, 0);
    clock.schedule(995, () -> clock.spend(505));
    clock.advance(3000);

    JsonObject result = result();
    assertThat(result.getLong("connected")).isEqualTo(200);
    assertThat(result.getJsonObject("setup_ms").getDouble("p50")).isEqualTo(1);
    assertThat(result.getJsonObject("setup_ms").getDouble("max")).isBetween(501.0, 502.0);
    assertThat(tally.bottleneck()).contains("24% of the calls over 20 ms late", "500 ms");
  }

  @Test
  void aSlowNetworkIsNotBlamedOnTheGenerator() {
    answerEachAfter(4000);
    start("100", 2, 0);
    clock.advance(7000);

    assertThat(result().getJsonObject("setup_ms").getDouble("p50")).isBetween(4000.0, 4004.0);
    assertThat(tally.bottleneck()).isNull();
  }

  @Test
  void aGeneratorThatIsOnTimeButFlatOutSaysSo() {
    cpuNanos = clock::nanos;
    answerEachAfter(1);
    start("10", 3, 0);
    clock.advance(4000);

    assertThat(tally.bottleneck()).contains("fully busy");
  }

  @Test
  void aRateBeyondTheGeneratorStillEndsAndCountsEveryCall() {
    network =
        call -> {
          clock.spend(10);
          call.respond(200).bye.complete(true);
        };
    start("1000", 2, 0);
    clock.advance(8000);

    JsonObject result = result();
    assertThat(result.getLong("calls")).isEqualTo(2000);
    assertThat(tally.failures())
        .containsExactly(Map.entry(Failure.of(Cause.NOT_STARTED), 2000L - calls.size()));
  }

  @Test
  void eachFailureIsCountedOnceByItsCause() {
    start("7", 1, 1);
    clock.advance(1000);
    calls.get(0).respond(200).bye.complete(true);
    calls.get(1).respond(380);
    calls.get(2).respond(200).bye.complete(false);
    calls.get(3).respond(200); // Its BYE is never answered.
    calls.get(4).respond(200).ended.complete();
    calls.get(5).respond(380);
    clock.advance(10_000);
    calls.get(6).respond(487);
    clock.advance(2000);

    JsonObject result = result();
    assertThat(tally.failures())
        .containsExactlyInAnyOrder(
            Map.entry(new Failure(Cause.REFUSED, 380), 2L),
            Map.entry(Failure.of(Cause.BYE_FAILED), 2L),
            Map.entry(Failure.of(Cause.DROPPED), 1L),
            Map.entry(Failure.of(Cause.TIMEOUT), 1L));
    assertThat(result.getLong("failed")).isEqualTo(6);
    assertThat(result.getJsonArray("series").getJsonObject(0).getLong("failed_of_due"))
        .isEqualTo(6);
    assertThat(calls.get(6).hungUpAt).as("cancelled at its time-out").containsExactly(10_857L);
  }

  @Test
  void aCallIsHeldFromItsAnswer() {
    answerEachAfter(50);
    start("100", 5, 120);
    clock.advance(126_000);

    JsonArray series = result().getJsonArray("series");
    assertThat(calls).allMatch(call -> call.hungUpAt.equals(List.of(call.startedAt + 120_050)));
    assertThat(series.getJsonObject(60).getLong("held")).isEqualTo(500);
    assertThat(series.getJsonObject(series.size() - 1).getLong("held")).isZero();
    assertThat(clock.pendingTasks()).isZero();
  }

  @Test
  void stoppingEndsHeldCallsGraduallyAndCancelsRingingOnes() {
    answerEachAfter(1);
    start("1000", 60, 600);
    clock.advance(999);
    network = call -> {};
    clock.advance(2);
    generator.stop();
    clock.advance(1000);
    calls.get(1000).respond(487);
    calls.get(1001).respond(200).bye.complete(true); // Its answer crossed the CANCEL.

    JsonObject result = result();
    assertThat(calls).hasSize(1002).allMatch(call -> call.hungUpAt.size() == 1);
    assertThat(calls.get(999).hungUpAt.get(0) - calls.get(0).hungUpAt.get(0)).isEqualTo(490);
    assertThat(result.getLong("connected")).isEqualTo(1001);
    assertThat(result.getLong("failed")).isZero();
  }
}
