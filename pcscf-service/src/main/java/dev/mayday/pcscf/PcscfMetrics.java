package dev.mayday.pcscf;

import dev.mayday.service.CallMetrics;
import dev.mayday.service.Metrics;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;

/** What the P-CSCF counts. */
final class PcscfMetrics {
  /** What happened to a registration. */
  enum RegistrationEvent {
    ORDINARY,
    EMERGENCY,
    REFRESHED,
    /** By the phone. */
    REMOVED,
    /** By the home network, through the reg event. */
    REVOKED,
    CHALLENGED,
    FAILED
  }

  private final CallMetrics calls;
  private final Map<Refusal, Counter> refusals;
  private final Map<RegistrationEvent, Counter> registrations;
  private final Map<Forbidden, Counter> forbidden;

  PcscfMetrics(MeterRegistry meters) {
    calls = new CallMetrics(meters);
    refusals =
        Metrics.counters(
            meters, "mayday.alternative.service", "Answers with 380", "cause", Refusal.class);
    registrations =
        Metrics.counters(
            meters,
            "mayday.registrations",
            "Registrations made, refreshed, ended and refused",
            "event",
            RegistrationEvent.class);
    forbidden =
        Metrics.counters(meters, "mayday.forbidden", "Answers with 403", "cause", Forbidden.class);
  }

  CallMetrics calls() {
    return calls;
  }

  void count(Refusal refusal) {
    Metrics.increment(refusals, refusal);
  }

  void count(RegistrationEvent event) {
    Metrics.increment(registrations, event);
  }

  void count(Forbidden cause) {
    Metrics.increment(forbidden, cause);
  }
}
