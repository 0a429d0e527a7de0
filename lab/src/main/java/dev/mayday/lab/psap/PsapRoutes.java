package dev.mayday.lab.psap;

import static io.vertx.core.http.HttpMethod.DELETE;
import static io.vertx.core.http.HttpMethod.GET;
import static io.vertx.core.http.HttpMethod.POST;
import static io.vertx.core.http.HttpMethod.PUT;

import dev.mayday.lab.psap.CallTaker.Room;
import dev.mayday.lab.psap.Directory.Desk;
import dev.mayday.service.HttpRoutes;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.SipNode;
import dev.mayday.sip.transaction.SipStack;
import io.vertx.core.Future;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The simulator's HTTP side: its PSAPs' behaviour, their calls, hanging up and calling back. */
final class PsapRoutes {
  private final Room room;
  private final SipNode node;
  private final Function<SipStack, CallTaker> takers;

  PsapRoutes(Room room, SipNode node, Function<SipStack, CallTaker> takers) {
    this.room = room;
    this.node = node;
    this.takers = takers;
  }

  void addTo(HttpRoutes routes) {
    routes.open(GET, "/psaps").handler(http -> answer(http, room.directory().toJson()));
    routes.guarded(PUT, "/psaps/:name").handler(this::setBehaviour);
    routes.listing("/calls", limit -> Future.succeededFuture(recentCalls(limit)));
    routes
        .guarded(GET, "/calls/:id")
        .handler(http -> withCall(http, (asked, call) -> answer(asked, call.toJson())));
    routes.guarded(DELETE, "/calls/:id").handler(this::hangUp);
    routes.guarded(POST, "/calls/:id/callback").handler(http -> withCall(http, this::callBack));
  }

  private JsonArray recentCalls(int limit) {
    return new JsonArray(
        room.journal().newestFirst().limit(limit).map(CallRecord::toJson).toList());
  }

  private void setBehaviour(RoutingContext http) {
    String name = http.pathParam("name");
    Behaviour behaviour = behaviourIn(http.body().asString());
    if (behaviour == null) {
      HttpRoutes.refuse(
          http,
          400,
          "The body must be {\"behaviour\":…} with answer, busy, silent, slow or decline");
      return;
    }
    Desk desk =
        name.length() > Directory.LONGEST_NAME ? null : room.directory().set(name, behaviour);
    if (desk == null) {
      HttpRoutes.refuse(http, 400, "The name is too long, or there are too many PSAPs");
    } else {
      answer(http, desk.toJson());
    }
  }

  private static @Nullable Behaviour behaviourIn(@Nullable String body) {
    try {
      return body != null && Json.decodeValue(body) instanceof JsonObject json
          ? Behaviour.of(json.getValue("behaviour"))
          : null;
    } catch (DecodeException e) {
      return null;
    }
  }

  /** After a fail-over several PSAPs have seen the call, and the last is meant. */
  private void withCall(RoutingContext http, BiConsumer<RoutingContext, CallRecord> action) {
    String callId = http.pathParam("id");
    room.journal()
        .newestFirst()
        .filter(call -> call.callId().equals(callId))
        .findFirst()
        .ifPresentOrElse(
            call -> action.accept(http, call),
            () -> HttpRoutes.refuse(http, 404, "No recent call has that Call-ID"));
  }

  private void hangUp(RoutingContext http) {
    String callId = http.pathParam("id");
    node.onLoopOf(callId, stack -> Future.succeededFuture(takers.apply(stack).hangUp(callId)))
        .onComplete(
            wasUp -> {
              if (wasUp) {
                http.response().setStatusCode(204).end();
              } else {
                HttpRoutes.refuse(http, 404, "No call with that Call-ID is up");
              }
            },
            http::fail);
  }

  private void callBack(RoutingContext http, CallRecord call) {
    Uri route = room.settings().callbackRoute();
    Uri caller = callerOf(call);
    if (route == null) {
      HttpRoutes.refuse(http, 409, "The simulator has no callback-route");
    } else if (caller == null) {
      HttpRoutes.refuse(http, 409, "The caller gave no identity that can be called");
    } else {
      node.onLoopOf(
              call.callId(), stack -> takers.apply(stack).callBack(call.psap(), caller, route))
          .map(end -> JsonObject.of("status", end.status(), "callId", end.callId()))
          .onComplete(json -> answer(http, json.put("to", caller.toString())), http::fail);
    }
  }

  /** An identity asserted alone is a reference key or a non-dialable number, so From comes next. */
  private static @Nullable Uri callerOf(CallRecord call) {
    Stream<String> twins = call.asserted().size() > 1 ? call.asserted().stream() : Stream.empty();
    return Stream.concat(twins, Stream.of(call.from()))
        .map(Uri::parse)
        .filter(Objects::nonNull)
        .filter(uri -> (uri.isSip() || uri.isTel()) && !uri.toString().contains(".invalid"))
        .findFirst()
        .orElse(null);
  }

  private static void answer(RoutingContext http, Object json) {
    HttpRoutes.answer(http, 200, "application/json", Json.encode(json));
  }
}
