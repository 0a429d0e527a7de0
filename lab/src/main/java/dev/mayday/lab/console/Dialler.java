package dev.mayday.lab.console;

import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.service.HttpRoutes;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Places the page's calls, each from a simulated phone of its own. */
final class Dialler {
  private static final int MOST_CALLS = 32;

  private final Vertx vertx;
  private final ConsoleSettings settings;
  private final List<PlacedCall> calls = new ArrayList<>();
  private long placed;

  Dialler(Vertx vertx, ConsoleSettings settings) {
    this.vertx = vertx;
    this.settings = settings;
  }

  void addTo(HttpRoutes routes) {
    routes.guarded(HttpMethod.GET, "/api/callers").handler(http -> Console.answer(http, callers()));
    routes.guarded(HttpMethod.POST, "/api/calls").handler(this::place);
    routes.guarded(HttpMethod.DELETE, "/api/call").handler(this::hangUp);
  }

  private List<String> callers() {
    return Stream.concat(Stream.of(Order.UNREGISTERED), settings.callers().keySet().stream())
        .toList();
  }

  private void place(RoutingContext http) {
    Order order;
    try {
      order = Order.parse(Objects.requireNonNullElse(http.body().asString(), ""));
    } catch (IllegalArgumentException e) {
      HttpRoutes.refuse(http, 400, String.valueOf(e.getMessage()));
      return;
    }
    if (!callers().contains(order.caller())) {
      HttpRoutes.refuse(http, 400, "caller must be one of " + callers());
    } else if (!makeRoom()) {
      HttpRoutes.refuse(http, 429, MOST_CALLS + " calls are up already. For more, use mayday load");
    } else {
      PlacedCall call = new PlacedCall(++placed, settings.hold());
      calls.add(call);
      call.start(
          Phone.start(vertx, PhoneSettings.of(settings.pcscf())),
          order.dialling(),
          settings.callers().get(order.caller()));
      Console.answer(http, call.progress());
    }
  }

  private boolean makeRoom() {
    if (calls.size() == MOST_CALLS) {
      calls.stream().filter(call -> call.over().isComplete()).findFirst().ifPresent(calls::remove);
    }
    return calls.size() < MOST_CALLS;
  }

  private void hangUp(RoutingContext http) {
    String callId = http.request().getParam("id");
    calls.stream()
        .filter(call -> call.progress().callId().equals(callId))
        .findFirst()
        .ifPresentOrElse(
            call -> call.hangUp().onComplete(done -> Console.answer(http, call.progress())),
            () -> HttpRoutes.refuse(http, 404, "The console placed no call with this Call-ID"));
  }

  List<PlacedCall.Progress> progress() {
    return calls.stream().map(PlacedCall::progress).toList();
  }

  /** A call that is left up would hold its reference key for an hour. */
  Future<Void> hangUpAll() {
    return Future.join(calls.stream().map(call -> call.hangUp().eventually(call::over)).toList())
        .timeout(2, TimeUnit.SECONDS)
        .otherwiseEmpty()
        .mapEmpty();
  }
}
