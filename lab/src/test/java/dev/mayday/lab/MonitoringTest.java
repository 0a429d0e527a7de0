package dev.mayday.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Program;
import dev.mayday.testing.RedisServer;
import dev.mayday.testing.TestData;
import dev.mayday.testing.Tools;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** deploy/prometheus and deploy/grafana, with a real Prometheus. */
class MonitoringTest {
  private static final Path SETTINGS = TestData.project("deploy/prometheus");

  /** What Grafana fills in. */
  private static final Map<String, String> VARIABLES =
      Map.of(
          "$__rate_interval", "2m",
          "$__range", "15m",
          "$job", "pcscf|ecscf|lrf",
          "$instance", ".+");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "check, config, lab.yml",
    "check, config, cluster.yml",
    "test, rules, alerts.test.yml"
  })
  void promtoolPasses(String verb, String noun, String file) {
    try (Program promtool =
        Program.start(folder, Tools.find("promtool"), verb, noun, SETTINGS.resolve(file))) {
      assertThat(promtool.awaitExit()).as(promtool.output()).isZero();
    }
  }

  @Test
  void everyAlertHasAUnitTest() throws IOException {
    assertThat(inFile("alerts.test.yml", "(?<=alertname: )\\w+"))
        .isNotEmpty()
        .isEqualTo(inFile("alerts.yml", "(?<=alert: )\\w+"));
  }

  @Test
  void underLoadEveryDashboardQueryAndEveryMetricOfAnAlertHasData() throws IOException {
    Set<String> queries = dashboardQueries();
    assertThat(queries).hasSizeGreaterThan(80);
    queries.addAll(inFile("alerts.yml", "\\b(mayday|jvm)_\\w+"));
    try (RedisServer redis = new RedisServer(folder);
        TestLab lab = labOn(redis);
        Program prometheus = prometheusOn(lab);
        Program load = loadOn(lab)) {
      prometheus.awaitOutput("Server is ready");
      load.awaitOutput("Calling");
      Await.until(
          "the services are scraped", () -> hasData(lab, "jvm_threads_live_threads{job='lrf'}"));
      System.gc(); // Pauses have no metric until there has been one.
      try {
        Await.until(
            "every query has data",
            () -> {
              queries.removeIf(query -> hasData(lab, query));
              return queries.isEmpty();
            });
      } catch (AssertionError e) {
        throw new AssertionError("No data from:\n" + String.join("\n", queries), e);
      }
    }
  }

  private TestLab labOn(RedisServer redis) {
    TestLab lab = TestLab.in(folder.resolve("lab"));
    for (String part : List.of("pcscf", "ecscf", "lrf")) {
      lab.set(part, "{secret: the-same-on-every-replica, store: '" + redis.url() + "'}");
    }
    return lab.start();
  }

  /** With the lab's own scrape settings, on this lab's ports and more often. */
  private Program prometheusOn(TestLab lab) throws IOException {
    String settings =
        Files.readString(SETTINGS.resolve("lab.yml"))
            .replace("127.0.0.1:9160", lab.address("PCSCF_HTTP").toString())
            .replace("127.0.0.1:9170", lab.address("ECSCF_HTTP").toString())
            .replace("127.0.0.1:9180", lab.address("LRF_HTTP").toString())
            .replace("127.0.0.1:9150", lab.address("LOAD_HTTP").toString())
            .replace("5s", "1s");
    Files.copy(SETTINGS.resolve("alerts.yml"), folder.resolve("alerts.yml"));
    return Program.start(
        folder,
        Tools.find("prometheus"),
        "--config.file=" + Files.writeString(folder.resolve("prometheus.yml"), settings),
        "--storage.tsdb.path=" + folder.resolve("samples"),
        "--web.listen-address=" + lab.address("PROMETHEUS_HTTP"));
  }

  private Program loadOn(TestLab lab) {
    return Program.java(
        folder,
        Map.of(),
        Mayday.class,
        "load",
        "--duration=5m",
        "--warm-up=0s",
        "--pcscf=" + lab.access(),
        "--places=" + lab.folder().resolve("lrf.yaml"),
        "--metrics=" + lab.address("LOAD_HTTP"));
  }

  private static boolean hasData(TestLab lab, String query) {
    String url = lab.http("prometheus") + "/api/v1/query?query=" + URLEncoder.encode(query, UTF_8);
    JsonObject answer = new JsonObject(Http.get(url).body());
    assertThat(answer.getString("error")).as(query).isNull();
    return objects(answer.getJsonObject("data"), "result")
        .anyMatch(series -> !series.getJsonArray("value").getString(1).equals("NaN"));
  }

  /** Those of the panels, and those that give the variables their choices. */
  private static Set<String> dashboardQueries() throws IOException {
    Set<String> queries = new TreeSet<>();
    try (Stream<Path> files = Files.list(TestData.project("deploy/grafana/dashboards"))) {
      for (Path file : files.toList()) {
        JsonObject dashboard = new JsonObject(Files.readString(file));
        objects(dashboard, "panels")
            .flatMap(panel -> objects(panel, "targets"))
            .forEach(target -> queries.add(filledIn(target.getString("expr"))));
        objects(dashboard.getJsonObject("templating", JsonObject.of()), "list")
            .map(variable -> variable.getString("query"))
            .map(query -> query.replaceAll("label_values\\((.*), \\w+\\)", "$1"))
            .forEach(query -> queries.add(filledIn(query)));
      }
    }
    return queries;
  }

  private static String filledIn(String query) {
    return Pattern.compile("\\$\\w+")
        .matcher(query)
        .replaceAll(name -> VARIABLES.get(name.group()));
  }

  private static Stream<JsonObject> objects(JsonObject parent, String key) {
    return parent.getJsonArray(key, JsonArray.of()).stream().map(JsonObject.class::cast);
  }

  private static Set<String> inFile(String file, String pattern) throws IOException {
    return Pattern.compile(pattern)
        .matcher(Files.readString(SETTINGS.resolve(file)))
        .results()
        .map(MatchResult::group)
        .collect(Collectors.toSet());
  }
}
