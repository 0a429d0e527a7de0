package dev.mayday.lab.home;

import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.service.HttpRoutes;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.util.stream.Stream;

/** The simulator's HTTP side: its subscribers, their contacts, and removal by the network. */
final class HomeRoutes {
  private final Subscribers subscribers;
  private final Registrations registrations;

  HomeRoutes(Subscribers subscribers, Registrations registrations) {
    this.subscribers = subscribers;
    this.registrations = registrations;
  }

  void addTo(HttpRoutes routes) {
    routes.listing("/subscribers", limit -> Future.succeededFuture(subscribers.toJson(limit)));
    routes.listing("/registrations", limit -> Future.succeededFuture(contacts(limit)));
    routes.guarded(HttpMethod.DELETE, "/registrations/:user").handler(this::remove);
  }

  private JsonArray contacts(int limit) {
    return new JsonArray(
        registrations.list(limit).stream()
            .flatMap(state -> state.bindings().stream().map(it -> toJson(state.subscriber(), it)))
            .limit(limit)
            .toList());
  }

  private static JsonObject toJson(Subscriber subscriber, Binding binding) {
    return new JsonObject()
        .put("user", subscriber.address())
        .put("contact", binding.contact().uri().toString())
        .put("emergency", binding.isEmergency())
        .put("expiresIn", binding.secondsLeft())
        .put("path", binding.path());
  }

  /** An emergency registration stays: no reg event would tell the P-CSCF of its end. */
  private void remove(RoutingContext http) {
    Subscriber subscriber = subscribers.named(http.pathParam("user"));
    String event = http.request().getParam("event", Binding.End.DEACTIVATED.label());
    Binding.End why =
        Stream.of(Binding.End.DEACTIVATED, Binding.End.REJECTED)
            .filter(end -> end.label().equals(event))
            .findFirst()
            .orElse(null);
    if (why == null) {
      HttpRoutes.refuse(http, 400, "event must be deactivated or rejected");
    } else if (subscriber == null) {
      HttpRoutes.refuse(http, 404, "There is no such subscriber");
    } else if (registrations.end(subscriber, binding -> !binding.isEmergency(), why) == 0) {
      HttpRoutes.refuse(http, 404, "That subscriber has no ordinary registration");
    } else {
      http.response().setStatusCode(204).end();
    }
  }
}
