package dev.mayday.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class CallSamplerTest {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final AtomicLong now = new AtomicLong();
  private final CallSampler sampler = new CallSampler(50, now::get);

  @Test
  void everyCallIsCapturedAtALowRate() {
    assertThat(offer("a", 40, 10)).hasSize(400);
    assertThat(sampler.oneIn()).isEqualTo(1);
    assertThat(sampler.follows("from before the start")).isTrue();
  }

  @Test
  void aHighRateIsSampledFromItsFirstSecondAndNoLongerOnceItIsOver() {
    assertThat(offer("burst", 3000, 1).size()).isLessThan(500);
    assertThat(offer("steady", 3000, 10).size()).isBetween(350, 600);
    assertThat(sampler.oneIn()).isEqualTo(64);

    now.addAndGet(100 * SECOND);
    assertThat(sampler.oneIn()).isEqualTo(1);
    assertThat(offer("calm", 1, 5)).hasSize(5);
  }

  @Test
  void aCallIsCapturedWholeOrNotAtAllHoweverTheRateChanges() {
    List<String> early = offer("early", 10, 2);
    List<String> busy = offer("busy", 1000, 3);
    offer("late", 10, 3);

    assertThat(early).allMatch(sampler::follows);
    assertThat(calls("busy", 3000).stream().filter(sampler::follows)).isEqualTo(busy);
    assertThat(busy).allMatch(again -> sampler.admits(again, false));
  }

  @Test
  void aCallThatInsistsIsCapturedUnderAnyLoad() {
    offer("busy", 3000, 2);

    assertThat(calls("mine", 9)).allMatch(id -> sampler.admits(id, true) && sampler.follows(id));
  }

  @Test
  void aReplicaThatSeesHalfTheCallsCapturesAllOfThoseThatTheBusierServiceDoes() {
    CallSampler replica = new CallSampler(50, now::get);
    List<String> calls = calls("a", 10_000);
    int common = 0;
    for (int i = 0; i < calls.size(); i++) {
      now.addAndGet(SECOND / 1000);
      boolean byBusier = sampler.admits(calls.get(i), false);
      if (i % 2 == 0) {
        boolean byReplica = replica.admits(calls.get(i), false);
        assertThat(byReplica || !byBusier).isTrue();
        common += byBusier ? 1 : 0;
      }
    }
    assertThat(common).isGreaterThan(100);
  }

  private List<String> offer(String name, int rate, int seconds) {
    List<String> admitted = new ArrayList<>();
    for (String callId : calls(name, rate * seconds)) {
      now.addAndGet(SECOND / rate);
      if (sampler.admits(callId, false)) {
        admitted.add(callId);
      }
    }
    return admitted;
  }

  private static List<String> calls(String name, int count) {
    List<String> calls = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      calls.add(i + "-" + name + "@127.0.0.1");
    }
    return calls;
  }
}
