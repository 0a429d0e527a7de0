package dev.mayday.lab.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.load.Schedule.Stage;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static Stage stage(String rate, int seconds) {
    return Stage.of(rate, Duration.ofSeconds(seconds));
  }

  private static Map<Long, Long> callsBySecond(Schedule schedule) {
    return LongStream.range(0, schedule.calls())
        .mapToObj(call -> schedule.dueMillis(call) / 1000)
        .collect(Collectors.groupingBy(second -> second, Collectors.counting()));
  }

  @Test
  void aSteadyRateDoesNotDriftInAnHour() {
    Schedule schedule = new Schedule(List.of(stage("3000", 3600)));

    assertThat(schedule.calls()).isEqualTo(10_800_000);
    assertThat(LongStream.range(0, 7).map(schedule::dueMillis))
        .containsExactly(0L, 0L, 0L, 1L, 1L, 1L, 2L);
    assertThat(schedule.dueMillis(3000L * 3599)).isEqualTo(3_599_000);
    assertThat(schedule.dueMillis(schedule.calls() - 1)).isEqualTo(3_599_999);
  }

  @Test
  void rampsStepsAndPausesGiveEachSecondItsCalls() {
    Schedule schedule =
        new Schedule(
            List.of(stage("0..200", 2), stage("0", 1), stage("500", 1), stage("400..0", 2)));

    assertThat(callsBySecond(schedule))
        .isEqualTo(Map.of(0L, 50L, 1L, 150L, 3L, 500L, 4L, 300L, 5L, 100L));
    assertThat(IntStream.range(0, 7).mapToObj(schedule::rateIn))
        .containsExactly(50.0, 150.0, 0.0, 500.0, 300.0, 100.0, 0.0);
  }

  @Test
  void aRateBelowOneSpacesCallsOut() {
    assertThat(callsBySecond(new Schedule(List.of(stage("0.5", 5))))).containsOnlyKeys(0L, 2L, 4L);
  }

  @Test
  void aMixKeepsItsProportionsAndInterleavesItsKinds() {
    Mix mix = Mix.parse("Registered=3, message");

    assertThat(LongStream.range(4, 8).mapToObj(mix::kindOf))
        .containsExactly(Kind.REGISTERED, Kind.REGISTERED, Kind.MESSAGE, Kind.REGISTERED);
    assertThat(Mix.parse("flood").kinds()).containsExactly(Kind.REGISTER, Kind.ORDINARY);
  }
}
