package dev.mayday.lab.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.mayday.service.CallMetrics;
import dev.mayday.testing.Await;
import dev.mayday.testing.Ports;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.ext.web.client.WebClient;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class VitalsTest {
  private final Vertx vertx = Vertx.vertx();
  private final PrometheusMeterRegistry meters =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final CallMetrics calls = new CallMetrics(meters);

  @AfterEach
  void close() {
    Await.result(vertx.close());
  }

  private void finish(int count, int status, long millis) {
    for (int i = 0; i < count; i++) {
      calls.finished(status, TimeUnit.MILLISECONDS.toNanos(millis));
    }
  }

  @Test
  void aSampleHoldsWhatHappenedSinceTheOneBefore() {
    int port = Ports.free();
    Await.result(
        vertx
            .createHttpServer()
            .requestHandler(r -> r.response().end(meters.scrape()))
            .listen(port, "127.0.0.1"));
    meters.gauge("mayday.reference.keys.free", this, test -> 97);
    URI up = URI.create("http://127.0.0.1:" + port);
    URI down = URI.create("http://127.0.0.1:" + Ports.free());
    Vitals vitals =
        new Vitals(
            vertx,
            WebClient.create(vertx),
            Map.of("P-CSCF", List.of(up), "LRF", List.of(up, down)));
    finish(1000, 200, 900);
    Await.result(vitals.read());
    finish(200, 200, 4);
    finish(100, 480, 1);
    finish(100, 487, 1);
    Await.result(vitals.read());

    assertThat(vitals.samples().get(0).calls()).isNull();
    Vitals.Sample sample = vitals.samples().get(1);
    assertThat(sample.failed() / sample.calls()).isCloseTo(0.25, within(0.01));
    assertThat(sample.setupMean()).isCloseTo(4, within(0.001));
    assertThat(sample.setup99()).isBetween(4.0, 5.0);
    assertThat(sample.freeKeys()).isEqualTo(97);
    assertThat(vitals.health())
        .filteredOn(health -> health.name().equals("LRF"))
        .singleElement()
        .matches(
            lrf -> lrf.up() == 1 && lrf.replicas() == 2 && lrf.problem().contains(down.toString()));
  }

  @Test
  void aRestartIsNotANegativeRate() {
    finish(2, 200, 4);
    Scrape young = Scrape.parse(meters.scrape());
    finish(50, 200, 4);
    assertThat(young.since(Scrape.parse(meters.scrape())).sum(Scrape.CALLS)).isEqualTo(2);
  }

  @Test
  void aCallThatEndsDuringAScrapeIsNoOutlier() {
    finish(10, 200, 4);
    String torn = meters.scrape().replace("le=\"+Inf\"} 10", "le=\"+Inf\"} 11");
    assertThat(torn).contains("le=\"+Inf\"} 11");
    assertThat(Scrape.parse(torn).setupMillis(0.99)).isBetween(4.0, 5.0);
  }

  @Test
  void aLoneCallIsItsOwnPercentile() {
    finish(1, 200, 300);
    assertThat(Scrape.parse(meters.scrape()).setupMillis(0.99)).isCloseTo(300, within(0.001));
  }
}
