package dev.mayday.lab.console;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpResponseExpectation;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.client.WebClient;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Reads the services' metrics each second and keeps five minutes of them. Metrics count every call,
 * where the capture may hold only a sample.
 */
final class Vitals {
  private static final long PERIOD_MILLIS = 1000;
  private static final long PATIENCE_MILLIS = 2000;
  private static final int KEPT = 300;

  /** One point of the charts, at a time in seconds since 1970. Rates are per second. */
  record Sample(
      double time,
      @Nullable Double calls,
      @Nullable Double failed,
      @Nullable Double failovers,
      @Nullable Double setupMean,
      @Nullable Double setup99,
      @Nullable Double freeKeys,
      @Nullable Double active) {}

  /** How many of a service's replicas answered, and why one did not. */
  record Health(String name, int up, int replicas, @Nullable String problem) {}

  private record Reading(String service, String replica, Scrape scrape, @Nullable String problem) {}

  private final Vertx vertx;
  private final WebClient client;
  private final Map<String, List<URI>> services;
  private final Deque<Sample> samples = new ArrayDeque<>();
  private List<Reading> readings = List.of();
  private long readAt;

  Vitals(Vertx vertx, WebClient client, Map<String, List<URI>> services) {
    this.vertx = vertx;
    this.client = client;
    this.services = services;
  }

  /** Goes on until the verticle that calls this is undeployed. */
  void start() {
    Future<Void> period = vertx.timer(PERIOD_MILLIS);
    read().andThen(done -> period.onSuccess(over -> start()));
  }

  Future<Void> read() {
    long now = System.nanoTime();
    List<Future<List<Reading>>> all = new ArrayList<>();
    services.forEach((service, urls) -> urls.forEach(url -> all.add(readReplicas(service, url))));
    return Future.all(all)
        .onSuccess(done -> record(all.stream().flatMap(one -> one.result().stream()).toList(), now))
        .mapEmpty();
  }

  /** A name stands for all its addresses: each replica has counters of its own. */
  private Future<List<Reading>> readReplicas(String service, URI url) {
    return vertx
        .executeBlocking(() -> addressesOf(url.getHost()), false)
        .compose(hosts -> Future.all(hosts.stream().map(h -> readOne(service, url, h)).toList()))
        .map(all -> all.<Reading>list())
        .otherwise(cause -> List.of(failed(service, url, cause)));
  }

  /** Of one family, or a replica that has both would count twice. */
  private static List<String> addressesOf(String host) throws UnknownHostException {
    InetAddress[] all = InetAddress.getAllByName(host);
    return Arrays.stream(all)
        .filter(address -> address.getAddress().length == all[0].getAddress().length)
        .map(InetAddress::getHostAddress)
        .distinct()
        .toList();
  }

  private Future<Reading> readOne(String service, URI url, String address) {
    int port = url.getPort() >= 0 ? url.getPort() : url.getScheme().equals("https") ? 443 : 80;
    SocketAddress replica = SocketAddress.inetSocketAddress(port, address);
    return client
        .requestAbs(HttpMethod.GET, replica, url.resolve("/metrics").toString())
        .timeout(PATIENCE_MILLIS)
        .send()
        .expecting(HttpResponseExpectation.SC_OK)
        .timeout(PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
        .map(answer -> Scrape.parse(Objects.requireNonNullElse(answer.bodyAsString(), "")))
        .map(scrape -> new Reading(service, replica.toString(), scrape, null))
        .otherwise(cause -> failed(service, url, cause));
  }

  private static Reading failed(String service, URI url, Throwable cause) {
    return new Reading(service, "", Scrape.EMPTY, url + ": " + cause.getMessage());
  }

  private void record(List<Reading> latest, long now) {
    Map<String, Scrape> increases = new HashMap<>();
    for (Reading reading : latest) {
      readings.stream()
          .filter(before -> before.problem == null && before.replica.equals(reading.replica))
          .findFirst()
          .map(before -> reading.scrape.since(before.scrape))
          .ifPresent(increase -> increases.merge(reading.service, increase, Scrape::plus));
    }
    double seconds = (now - readAt) / 1e9;
    readings = latest;
    readAt = now;

    Scrape pcscf = increases.getOrDefault(PartyNames.PCSCF, Scrape.EMPTY);
    Scrape both = pcscf.plus(increases.getOrDefault(PartyNames.ECSCF, Scrape.EMPTY));
    samples.add(
        new Sample(
            System.currentTimeMillis() / 1e3,
            rate(pcscf.sum(Scrape.CALLS), seconds),
            rate(pcscf.sum(Scrape.CALLS, Vitals::isFailure), seconds),
            rate(both.sum(Scrape.FAILOVERS), seconds),
            pcscf.meanSetupMillis(),
            pcscf.setupMillis(0.99),
            // Replicas of the LRF share one pool.
            gauges(PartyNames.LRF, Scrape.FREE_KEYS).stream().reduce(Math::min).orElse(null),
            gauges(PartyNames.PCSCF, Scrape.ACTIVE).stream().reduce(Double::sum).orElse(null)));
    if (samples.size() > KEPT) {
      samples.remove();
    }
  }

  private static boolean isFailure(String series) {
    return !series.contains("\"answered\"") && !series.contains("\"cancelled\"");
  }

  private static @Nullable Double rate(@Nullable Double increase, double seconds) {
    return increase == null ? null : Math.round(100 * increase / seconds) / 100.0;
  }

  private List<Double> gauges(String service, String name) {
    return of(service).stream().map(r -> r.scrape.sum(name)).filter(Objects::nonNull).toList();
  }

  private List<Reading> of(String service) {
    return readings.stream().filter(reading -> reading.service.equals(service)).toList();
  }

  List<Sample> samples() {
    return List.copyOf(samples);
  }

  List<Health> health() {
    return services.keySet().stream().map(this::health).toList();
  }

  private Health health(String service) {
    List<Reading> replicas = of(service);
    List<String> problems =
        replicas.stream().map(Reading::problem).filter(Objects::nonNull).toList();
    return new Health(
        service,
        replicas.size() - problems.size(),
        replicas.size(),
        problems.isEmpty() ? null : problems.get(0));
  }
}
