package dev.mayday.lab.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.service.HttpRoutes;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.HttpResponse;
import io.vertx.ext.web.client.WebClient;
import java.net.URLEncoder;
import java.util.Objects;

/**
 * Relays the page's switches to the PSAP simulator, whose address and token stay in the console.
 */
final class PsapRoutes {
  private static final long PATIENCE_MILLIS = 5000;

  private final WebClient client;
  private final ConsoleSettings.Simulator simulator;

  PsapRoutes(WebClient client, ConsoleSettings.Simulator simulator) {
    this.client = client;
    this.simulator = simulator;
  }

  void addTo(HttpRoutes routes) {
    routes.guarded(HttpMethod.GET, "/api/psaps").handler(http -> relay(http, "/psaps"));
    routes
        .guarded(HttpMethod.PUT, "/api/psaps/:name")
        .handler(
            http -> {
              String name = URLEncoder.encode(http.pathParam("name"), UTF_8).replace("+", "%20");
              relay(http, "/psaps/" + name);
            });
  }

  private void relay(RoutingContext http, String path) {
    HttpRequest<Buffer> request =
        client
            .requestAbs(http.request().method(), simulator.url().resolve(path).toString())
            .putHeader("Content-Type", "application/json")
            .timeout(PATIENCE_MILLIS);
    if (simulator.token() != null) {
      request.bearerTokenAuthentication(simulator.token());
    }
    request
        .sendBuffer(http.body().buffer())
        .onComplete(
            answer -> passOn(http, answer),
            cause ->
                refuse(
                    http,
                    "does not answer. Start it with “mayday psap”, or set psap-simulator.url"));
  }

  private void passOn(RoutingContext http, HttpResponse<Buffer> answer) {
    String body = Objects.requireNonNullElse(answer.bodyAsString(), "");
    int status = answer.statusCode();
    if (status == 401 || status == 403) {
      // Passed on, this would make the page ask for the console's own token.
      refuse(http, "refuses the console. Set psap-simulator.token to its http.token");
    } else if (status >= 300) {
      HttpRoutes.refuse(http, status < 400 ? 502 : status, Printable.line(body.strip(), 300));
    } else {
      HttpRoutes.answer(http, status, "application/json", body);
    }
  }

  private void refuse(RoutingContext http, String what) {
    HttpRoutes.refuse(http, 502, "The PSAP simulator at " + simulator + " " + what);
  }
}
