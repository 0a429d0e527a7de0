package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Program;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a running deployment must do, whichever file describes it. */
record Calls(Engine engine, String token) {
  /** From inside the console's container, where a user would run it. */
  void reachTheirPsap(String... options) {
    List<String> command = new ArrayList<>(List.of(Engine.ENTRY_POINT, "call", "112", "--json"));
    command.addAll(List.of("--pcscf", "pcscf:5060", "--at", "35.5,18.5"));
    command.addAll(List.of(options));
    // On a busy machine the first call through cold processes can take longer than the time-outs.
    try (Program warmUp = engine.named("console").get(0).exec(command)) {
      warmUp.awaitExit();
    }
    try (Program call = engine.named("console").get(0).exec(command)) {
      assertThat(call.awaitExit()).as(call.output() + engine.logs()).isZero();
      JsonObject result = new JsonObject(call.output().substring(call.output().indexOf('{')));
      assertThat(result.getInteger("status")).isEqualTo(200);
      assertThat(result.getString("psap")).contains("old-town");
    }
  }

  void areLocatedByThePsapAndSeenInTheConsole() {
    Await.until("the PSAP has a location", () -> read("psap", 9190, "/calls").contains("35.5"));
    Await.until(
        "the console has a call", () -> read("console", 8112, "/api/calls").contains("callId"));
  }

  void ofALoadAreSpreadOverTheEcscfs(Engine.Instance load) {
    assertThat(load.start().program.awaitExit()).as(engine.logs()).isZero();
    assertThat(engine.named("ecscf"))
        .hasSize(2)
        .allMatch(
            one -> Http.metric(one.url(9170), "mayday_emergency_calls_total", "answered") > 2);
  }

  void awaitRedis() {
    for (var service : Map.of("pcscf", 9160, "ecscf", 9170, "lrf", 9180).entrySet()) {
      String name = service.getKey();
      int port = service.getValue();
      for (Engine.Instance replica : engine.named(name)) {
        Await.until(
            name + " uses Redis", () -> Http.metric(replica.url(port), "mayday_store_up") == 1);
      }
    }
  }

  private String read(String name, int port, String path) {
    String url = engine.named(name).get(0).url(port) + path;
    assertThat(Http.get(url).statusCode()).as("without the token").isEqualTo(401);
    return Http.get(url, "Authorization", "Bearer " + token).body();
  }
}
