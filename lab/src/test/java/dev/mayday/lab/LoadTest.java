package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.console.Browser;
import dev.mayday.testing.Await;
import dev.mayday.testing.Program;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code mayday load} against the whole lab. */
class LoadTest {
  @TempDir static Path folder;
  private static TestLab lab;

  private record Run(int status, String out, String err) {
    JsonObject json() {
      return new JsonObject(out);
    }
  }

  @BeforeAll
  static void startLab() {
    lab = TestLab.in(folder).without("console").start();
  }

  @AfterAll
  static void stopLab() {
    lab.close();
  }

  private static String[] arguments(String options) {
    List<String> all = new ArrayList<>(List.of("load"));
    all.addAll(List.of(options.split(" ")));
    Map.of(
            "--pcscf", lab.access(),
            "--places", folder.resolve("lrf.yaml"),
            "--home", folder.resolve("home.yaml"),
            "--warm-up", "0s",
            "--timeout", "30s")
        .forEach(
            (option, value) -> {
              if (!all.contains(option)) {
                all.add(option + "=" + value);
              }
            });
    all.replaceAll(word -> word.replace("FOLDER", folder.toString()));
    return all.toArray(String[]::new);
  }

  private static Run load(String options) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Commands.run(new PrintWriter(out), new PrintWriter(err), arguments(options));
    return new Run(status, out.toString(), err.toString());
  }

  /** How much a metric has grown since this was called. */
  private static LongSupplier growthOf(String part, String name, String... labels) {
    double before = lab.metric(part, name, labels);
    return () -> Math.round(lab.metric(part, name, labels) - before);
  }

  @Test
  void theServicesCountTheCallsThatTheGeneratorCounts() {
    String calls = "mayday_emergency_calls_total";
    LongSupplier atPcscf = growthOf("pcscf", calls, "answered");
    LongSupplier atEcscf = growthOf("ecscf", calls, "answered");
    LongSupplier visitors = growthOf("pcscf", "mayday_registrations_total", "emergency");
    LongSupplier hidden = growthOf("ecscf", "mayday_private_calls_total");
    LongSupplier messages = growthOf("ecscf", "mayday_emergency_requests_total", "answered");
    LongSupplier located = growthOf("lrf", "mayday_redirects_total");
    LongSupplier byCell = growthOf("lrf", "mayday_redirects_total", "cell");
    LongSupplier byDefault = growthOf("lrf", "mayday_default_routes_total");

    Run run =
        load("--rate 20 --duration 3s --hold 100ms --mix city --users 3 --warm-up 100ms --json");

    assertThat(run.status()).as(run.toString()).isZero();
    assertThat(run.json().getLong("calls")).isEqualTo(60);
    assertThat(run.json().getLong("failed")).isZero();
    assertThat(run.json().getJsonObject("setup_ms").getDouble("p50"))
        .isPositive()
        .isLessThanOrEqualTo(run.json().getJsonObject("setup_ms").getDouble("p99"));
    assertThat(run.json().getJsonObject("kinds").getJsonObject("message").getLong("calls"))
        .isEqualTo(3);
    assertThat(Stream.of(atPcscf, atEcscf, visitors, hidden, messages, located, byDefault))
        .map(LongSupplier::getAsLong)
        .containsExactly(57L, 57L, 3L, 3L, 3L, 60L, 0L);
    assertThat(byCell.getAsLong()).isBetween(1L, 59L);
    assertThat(run.err()).contains("20 a second for 3 s", "connected");
    Await.until("no call is left", () -> lab.metric("ecscf", "mayday_calls_active") == 0);
    assertThat(lab.metric("pcscf", "mayday_registered_phones")).isZero();
  }

  @Test
  void aFloodRegistersAndCallsAndNeverReachesTheEcscf() {
    LongSupplier emergencies = growthOf("ecscf", "mayday_emergency_calls_total");
    LongSupplier refreshed = growthOf("pcscf", "mayday_registrations_total", "refreshed");

    Run run = load("--rate 10 --duration 1s --hold 0s --mix flood --users 2");

    assertThat(run.out())
        .as(run.toString())
        .containsPattern("register +5 ")
        .containsPattern("ordinary +5 ")
        .containsPattern("all +10 ");
    assertThat(refreshed.getAsLong()).isEqualTo(3);
    assertThat(emergencies.getAsLong()).isZero();
  }

  @Test
  void failuresGiveStatusOneAndAppearInAReportThatNeedsNoOtherFile() throws IOException {
    lab.behave("fire", "decline");

    Run run =
        load(
            "--rate 10 --duration 500ms --target sos.fire --places none --at 35.5,18.5 --report FOLDER/report.html");

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out()).contains("100% of the calls failed", "5  refused with 603 Decline");
    try (Browser browser = new Browser(folder)) {
      browser.driver.get(folder.resolve("report.html").toUri().toString());
      browser.sees(
          "body",
          "5 of 5 calls failed",
          "refused with 603 Decline",
          "1 position",
          "No call connected.");
      assertThat(browser.count("canvas")).isEqualTo(4);
      assertThat(browser.errors()).isEmpty();
    }
  }

  @Test
  void aSignalEndsTheCallsAndStillGivesTheSummary() {
    String[] arguments = arguments("--rate 10 --duration 1h --hold 1h");
    try (Program load = Program.java(folder, Map.of(), Mayday.class, arguments)) {
      Await.until("calls are up", () -> lab.metric("ecscf", "mayday_calls_active") >= 3);

      load.process().destroy();

      assertThat(load.awaitExit()).as(load.output()).isZero();
      assertThat(load.output()).contains("The run was interrupted.", "No call failed.");
      Await.until("no call is left", () -> lab.metric("ecscf", "mayday_calls_active") == 0);
    }
  }

  @Test
  void aSilentPcscfIsNamedAndTheJsonKeepsItsKeys() {
    String nobody =
        "--pcscf " + lab.address("NOBODY") + " --timeout 200ms --rate 10 --duration 200ms";

    Run run = load(nobody + " --json");
    Run registered = load(nobody + " --mix registered --users 1");

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.json().getLong("failed")).isEqualTo(2);
    assertThat(run.json().getJsonObject("setup_ms").getMap()).containsEntry("p99", null);
    assertThat(run.err()).contains("No final response came from " + lab.address("NOBODY"));
    assertThat(registered.status()).isEqualTo(1);
    assertThat(registered.err()).contains("load1@lab.test could not register: no final response");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--rate fast | \"fast\" is not a rate",
        "--rate 0 | A rate of 0 makes no call",
        "--duration 0s | must be longer than 0",
        "--then 500 | \"500\" is not a stage",
        "--mix tourists | \"tourists\" is no kind of caller",
        "--mix roaming=0 | \"0\" is not a weight",
        "--users 0 | --users must be",
        "--places FOLDER/absent.yaml | absent.yaml",
        "--report FOLDER/absent/report.html | there is no such folder"
      })
  void badUsageIsExplainedBeforeAnyCall(String options, String message) {
    Run run = load(options);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message).doesNotContain("Calling", "Exception");
  }
}
