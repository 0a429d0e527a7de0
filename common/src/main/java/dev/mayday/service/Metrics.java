package dev.mayday.service;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.http.HttpMethod;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A service's meters, with the JVM's own. Meters are looked up at the start, never per event. */
public final class Metrics implements AutoCloseable {
  private static final String MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private @Nullable JvmGcMetrics collections;

  /** One counter for each constant, labelled with its name in lower case: a closed set. */
  public static <E extends Enum<E>> Map<E, Counter> counters(
      MeterRegistry meters, String name, String description, String label, Class<E> values) {
    Map<E, Counter> counters = new EnumMap<>(values);
    for (E value : values.getEnumConstants()) {
      counters.put(
          value,
          Counter.builder(name)
              .description(description)
              .tag(label, value.name().toLowerCase(Locale.ROOT))
              .register(meters));
    }
    return counters;
  }

  public static <E extends Enum<E>> void increment(Map<E, Counter> counters, E value) {
    requireNonNull(counters.get(value)).increment();
  }

  public MeterRegistry registry() {
    return registry;
  }

  /** Adds {@code GET /metrics}. */
  public void addTo(HttpRoutes http) {
    http.open(HttpMethod.GET, "/metrics")
        .blockingHandler(asked -> HttpRoutes.answer(asked, 200, MEDIA_TYPE, scrape()));
  }

  /** The JVM's meters load JMX, so a service that nobody scrapes goes without them. */
  synchronized String scrape() {
    if (collections == null) {
      collections = new JvmGcMetrics();
      collections.bindTo(registry);
      new JvmMemoryMetrics().bindTo(registry);
      new JvmThreadMetrics().bindTo(registry);
      new ProcessorMetrics().bindTo(registry);
      new FileDescriptorMetrics().bindTo(registry);
      new UptimeMetrics().bindTo(registry);
    }
    return registry.scrape();
  }

  @Override
  public synchronized void close() {
    if (collections != null) {
      collections.close();
    }
    registry.close();
  }
}
