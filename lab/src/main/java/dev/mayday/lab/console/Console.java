package dev.mayday.lab.console;

import dev.mayday.lab.console.CallSummary.State;
import dev.mayday.service.HttpRoutes;
import dev.mayday.service.StartException;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.Json;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running console: the HEP collector, the page, and the routes that the page uses. */
public final class Console {
  private static final long SETTLING_MILLIS = 200;
  private static final int MOST_WAITS = 15;

  private record Status(
      String hep,
      CallLog.Statistics capture,
      List<Vitals.Health> services,
      List<Vitals.Sample> samples,
      List<PlacedCall.Progress> placed) {}

  private final Context loop;
  private final Vertx vertx;
  private final ConsoleSettings settings;
  private final CallLog log;
  private final WebClient client;
  private final Vitals vitals;
  private final Dialler dialler;
  private @Nullable HepCollector collector;

  private Console(Context loop, ConsoleSettings settings) {
    this.loop = loop;
    this.vertx = loop.owner();
    this.settings = settings;
    this.log = new CallLog(settings.memory(), settings.callsPerSecond(), System::nanoTime);
    this.client = WebClient.create(vertx, new WebClientOptions().setFollowRedirects(false));
    this.vitals = new Vitals(vertx, client, settings.metrics());
    this.dialler = new Dialler(vertx, settings);
  }

  /** Fails with a {@link StartException} where a port is taken. */
  public static Future<Console> start(Vertx vertx, ConsoleSettings settings) {
    Promise<Console> made = Promise.promise();
    return vertx
        .deployVerticle(
            loop -> {
              Console console = new Console(loop, settings);
              made.complete(console);
              return console.listen();
            })
        .compose(deployed -> made.future());
  }

  private Future<?> listen() {
    HttpRoutes routes = new HttpRoutes(vertx, settings.http());
    new CaptureRoutes(log).addTo(routes);
    new PsapRoutes(client, settings.psaps()).addTo(routes);
    routes.guarded(HttpMethod.GET, "/api/status").handler(http -> answer(http, status()));
    routes.guarded(HttpMethod.GET, "/api/map").handler(this::map);
    for (String probe : List.of("/health/live", "/health/ready")) {
      routes
          .open(HttpMethod.GET, probe)
          .handler(h -> HttpRoutes.answer(h, 200, "text/plain", "ok\n"));
    }
    dialler.addTo(routes);
    PageRoutes.addTo(routes);
    return routes
        .listen()
        .compose(server -> HepCollector.listen(loop, settings.hep(), log::accept))
        .onSuccess(
            listening -> {
              collector = listening;
              vitals.start();
            });
  }

  private Status status() {
    return new Status(
        settings.hep().toString(),
        log.statistics(),
        vitals.health(),
        vitals.samples(),
        dialler.progress());
  }

  private void map(RoutingContext http) {
    loop.executeBlocking(() -> Json.encode(Territory.load(settings.map())))
        .onComplete(
            json -> HttpRoutes.answer(http, 200, "application/json", json),
            cause -> HttpRoutes.refuse(http, 500, "The map cannot be read: " + cause.getMessage()));
  }

  static void answer(RoutingContext http, Object value) {
    HttpRoutes.answer(http, 200, "application/json", Json.encode(value));
  }

  /** The page's address. */
  public String url() {
    return settings.http().advertise().replaceFirst("//(0\\.0\\.0\\.0|\\[::]):", "//127.0.0.1:");
  }

  /**
   * A call's ladder as lines of text, under 100 columns wide. It waits until the capture has caught
   * up with the call, and fails if nothing of it has come within three seconds.
   */
  public Future<String> ladder(String callId) {
    return onLoop(() -> settled(callId, -1, MOST_WAITS));
  }

  private Future<String> settled(String callId, int seen, int waits) {
    CallTrace trace = log.find(callId);
    if (trace != null && (waits == 0 || (trace.revision() == seen && isAnswered(trace)))) {
      return Future.succeededFuture(LadderText.of(Ladder.of(trace)));
    }
    if (waits == 0) {
      return Future.failedFuture(
          "Nothing of the call was captured: the services need capture: " + settings.hep());
    }
    int revision = trace == null ? -1 : trace.revision();
    return vertx.timer(SETTLING_MILLIS).compose(over -> settled(callId, revision, waits - 1));
  }

  private static boolean isAnswered(CallTrace trace) {
    State state = trace.summary().state();
    return state != State.CALLING && state != State.RINGING;
  }

  /** Closing it again does nothing. */
  public Future<Void> close() {
    if (!vertx.deploymentIDs().contains(loop.deploymentID())) {
      return Future.succeededFuture();
    }
    return onLoop(dialler::hangUpAll)
        .compose(done -> collector == null ? Future.succeededFuture() : collector.close())
        .eventually(() -> vertx.undeploy(loop.deploymentID()));
  }

  private <T> Future<T> onLoop(Supplier<Future<T>> work) {
    return Future.future(result -> loop.runOnContext(turn -> work.get().onComplete(result)));
  }
}
