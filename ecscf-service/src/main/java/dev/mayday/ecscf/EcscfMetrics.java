package dev.mayday.ecscf;

import dev.mayday.service.CallMetrics;
import dev.mayday.service.CallMetrics.Hop;
import dev.mayday.service.CallMetrics.Outcome;
import dev.mayday.service.Metrics;
import dev.mayday.sip.proxy.Attempt;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;

/** What an E-CSCF counts. */
final class EcscfMetrics {
  /** Who chose a request's PSAPs. */
  enum Choice {
    LRF,
    OWN_DATA,
    /** No LRF gave a 3xx. */
    DEFAULT
  }

  private final CallMetrics calls;
  private final Map<Outcome, Counter> standalone;
  private final Map<Choice, Counter> choices;
  private final Counter hidden;

  EcscfMetrics(MeterRegistry meters) {
    calls = new CallMetrics(meters);
    standalone =
        Metrics.counters(
            meters,
            "mayday.emergency.requests",
            "Emergency requests other than INVITE",
            "outcome",
            Outcome.class);
    choices =
        Metrics.counters(meters, "mayday.psap.choices", "Who chose the PSAPs", "by", Choice.class);
    hidden =
        Counter.builder("mayday.private.calls")
            .description("Requests whose caller was hidden from the PSAP")
            .register(meters);
  }

  void chose(Choice choice) {
    Metrics.increment(choices, choice);
  }

  void hidCaller() {
    hidden.increment();
  }

  void finished(EmergencyCall call) {
    if (call.isInvite()) {
      calls.finished(call.status(), call.elapsedNanos());
    } else {
      Metrics.increment(standalone, Outcome.of(call.status()));
    }
    List<Attempt> attempts = call.forwarding().attempts();
    for (int i = 0; i < attempts.size() - 1; i++) { // The last was given up on for no other.
      Attempt attempt = attempts.get(i);
      if (attempt.target() instanceof PsapTarget) {
        calls.failedOver(Hop.PSAP);
      } else if (attempt.status() / 100 != 3) {
        calls.failedOver(Hop.LRF);
      }
    }
  }
}
