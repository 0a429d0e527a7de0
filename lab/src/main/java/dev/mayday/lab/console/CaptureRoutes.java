package dev.mayday.lab.console;

import dev.mayday.service.HttpRoutes;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;

/** The routes that read the capture. A Call-ID can hold "/" and "..", so it goes in the query. */
final class CaptureRoutes {
  private static final int LONGEST_LIST = 100;

  private record Listing(List<CallSummary> calls, int total) {}

  private final CallLog log;

  CaptureRoutes(CallLog log) {
    this.log = log;
  }

  void addTo(HttpRoutes routes) {
    routes.guarded(HttpMethod.GET, "/api/calls").handler(this::list);
    routes.guarded(HttpMethod.GET, "/api/call").handler(http -> find(http, CaptureRoutes::detail));
    routes.guarded(HttpMethod.GET, "/api/pcap").handler(http -> find(http, CaptureRoutes::pcap));
    routes
        .guarded(HttpMethod.GET, "/api/ladder")
        .handler(http -> find(http, CaptureRoutes::ladder));
  }

  private void list(RoutingContext http) {
    List<String> words =
        List.of(
            http.request().getParam("q", "").toLowerCase(Locale.ROOT).strip().split("\\s+", 16));
    boolean all = http.request().getParam("all", "").equals("true");
    List<CallSummary> found =
        log.newestFirst().stream()
            .map(CallTrace::summary)
            .filter(call -> (all || call.isCall()) && call.matches(words))
            .toList();
    Console.answer(http, new Listing(found.stream().limit(LONGEST_LIST).toList(), found.size()));
  }

  private void find(RoutingContext http, BiConsumer<RoutingContext, CallTrace> answer) {
    CallTrace trace = log.find(http.request().getParam("id", ""));
    if (trace == null) {
      HttpRoutes.refuse(http, 404, "The capture holds no call with this Call-ID");
    } else {
      answer.accept(http, trace);
    }
  }

  private static void detail(RoutingContext http, CallTrace trace) {
    if (String.valueOf(trace.revision()).equals(http.request().getParam("known"))) {
      http.response().setStatusCode(204).putHeader("Cache-Control", "no-store").end();
    } else {
      Console.answer(http, CallDetail.of(trace));
    }
  }

  private static void ladder(RoutingContext http, CallTrace trace) {
    HttpRoutes.answer(http, 200, "text/plain; charset=utf-8", LadderText.of(Ladder.of(trace)));
  }

  private static void pcap(RoutingContext http, CallTrace trace) {
    String name = Printable.line(trace.callId(), 60).replaceAll("[^\\w-]", "_");
    http.response()
        .putHeader("Content-Type", "application/vnd.tcpdump.pcap")
        .putHeader("Content-Disposition", "attachment; filename=\"call-" + name + ".pcap\"")
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader("Cache-Control", "no-store")
        .end(Buffer.buffer(Pcap.of(trace.transmissions())));
  }
}
