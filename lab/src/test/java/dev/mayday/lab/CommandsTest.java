package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Await;
import dev.mayday.testing.Certificate;
import dev.mayday.testing.Http;
import dev.mayday.testing.Ports;
import dev.mayday.testing.Program;
import dev.mayday.testing.TestData;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The command line: what it prints, and its exit statuses. */
class CommandsTest {
  private static final Path LAB = TestData.project("deploy/lab");
  private static TestLab lab;
  private static Certificate certificate;

  @TempDir private Path folder;

  private record Run(int status, String out, String err) {
    JsonObject json() {
      return new JsonObject(out);
    }

    void assertMistake(String... words) {
      assertThat(status).isEqualTo(2);
      assertThat(out).isEmpty();
      assertThat(err).hasLineCount(1).contains(words).doesNotContain("Exception");
    }
  }

  @BeforeAll
  static void start(@TempDir Path own) {
    certificate = Certificate.forLoopback(own);
    lab = TestLab.in(own.resolve("lab")).patient().without("console");
    JsonObject tls =
        JsonObject.of(
            "listen", lab.address("TLS").toString(),
            "certificate", certificate.file().toString(),
            "key", certificate.key().toString());
    lab.set("pcscf", "access: {tls: " + tls + "}")
        .set("pcscf", "emergency: {refuse-cells: ['00102'], reason: Try 2G}")
        .start();
  }

  @AfterAll
  static void stop() {
    lab.close();
  }

  private static Run run(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Stream.of(arguments).map(Object::toString).toArray(String[]::new);
    int status = Commands.run(new PrintWriter(out, true), new PrintWriter(err, true), words);
    return new Run(status, out.toString(), err.toString());
  }

  private static Run call(String line) {
    return run((Object[]) ("call --pcscf " + lab.access() + " " + line).split(" ", -1));
  }

  @Test
  void callSaysWhoAnsweredWhereTheCallerWasAndHowLongItTook() {
    Run run = call("112 --cell 0010100010000101");
    assertThat(run.status()).isZero();
    assertThat(run.out())
        .containsPattern("Answered by " + lab.psap("old-town") + " in \\d+\\.\\d ms")
        .contains("placed by cell 0010100010000101", "The area Old Town");
    assertThat(run.out().lines()).allMatch(line -> line.length() <= 100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--transport udp", "--transport TCP", "--private", "--message Fire"})
  void callPrintsOneJsonObject(String option) {
    Run run = call("sos.fire --at 35.5,18.5 --json " + option);
    assertThat(run.status()).isZero();
    assertThat(run.json().getMap())
        .containsEntry("status", 200)
        .containsEntry("psap", lab.psap("fire"));
    assertThat(run.err()).isEmpty();
  }

  @Test
  void callByTlsNeedsToTrustThePcscf() {
    Object tls = lab.address("TLS");
    Run trusting =
        run("call", "112", "--pcscf", tls, "--transport", "tls", "--trust", certificate.file());
    assertThat(trusting.status()).isZero();
    assertThat(trusting.err()).isEmpty();
    Run wary = run("call", "112", "--pcscf", tls, "--transport", "tls");
    assertThat(wary.status()).isEqualTo(1);
    assertThat(wary.err()).contains("--trust");
    run("call", "112", "--pcscf", tls, "--transport", "tls", "--trust", "none.pem")
        .assertMistake("none.pem");
  }

  @Test
  void aRefusedCallHasStatus1() {
    Run run = call("5551234 --json");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.json().getMap()).containsEntry("status", 403).containsEntry("psap", null);
  }

  @Test
  void a380ShowsItsReason() {
    Run run = call("112 --cell 0010200010000101");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out()).contains("380", "Try 2G", "circuit-switched");
  }

  @Test
  void aPcscfThatIsNotThereIsNamed() {
    String nowhere = "127.0.0.1:" + Ports.free();
    Run run = run("call", "112", "--pcscf", nowhere, "--transport", "tcp");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains(nowhere, "mayday up");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "cal 112 | Did you mean call?",
        "call | TARGET",
        "call help | not a number",
        "call 112 --celll 1 | Did you mean --cell?",
        "call 112 --at 100,3 | latitude",
        "call 112 --at here | --at",
        "call 112 --cell 12 | --cell",
        "call 112 --pcscf :: | not an address",
        "call 112 --transport sctp | --transport",
        "call 112 --hold 3 | not a time",
        "call 112 --hold 3s --message hi | cannot be held",
        "route 112 --config none.yaml | none.yaml",
        "check none.yaml | none.yaml",
        "check cells.csv | data file",
        "up --config none | not a folder"
      })
  void aMistakeGetsOneLineAndStatus2(String line, String words) {
    run((Object[]) line.split(" ", -1)).assertMistake(words);
  }

  @Test
  void helpListsEveryCommand() {
    Run run = run("--help");
    assertThat(run.status()).isZero();
    for (String name : List.of("up", "call", "route", "check", "pcscf", "ecscf", "lrf", "psap")) {
      assertThat(run.out()).contains("\n  " + name + " ");
    }
    assertThat(run("route", "--help").out()).contains("--config", "--at");
    assertThat(run("--version").out()).startsWith("mayday ");
    assertThat(run().status()).isEqualTo(2);
  }

  @Test
  void routeListsThePsapsInOrderAndSaysWhy() {
    Path file = lab.folder().resolve("lrf.yaml");
    assertThat(
            run("route", "122", "--config", file, "--at", "35.527,18.557", "--json")
                .json()
                .getJsonArray("psaps"))
        .containsExactly(
            lab.psap("fire"), lab.psap("airport"), lab.psap("eastfield"), lab.psap("default"));
    assertThat(run("route", "112", "--config", file, "--at", "-33.9,151.2").out())
        .startsWith("1. " + lab.psap("default"))
        .contains("No area");
    run("route", "555", "--config", file).assertMistake("555");
  }

  @Test
  void theDefaultLabPassesItsCheckWithNoWarning() {
    Run run = run("check", LAB);
    assertThat(run.status()).isZero();
    assertThat(run.out())
        .contains("pcscf.yaml", "console.yaml")
        .doesNotContainIgnoringCase("warning");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pcscf", "ecscf", "lrf", "psap", "console"})
  void checkKnowsAFileByItsKeysWhateverItsName(String part) throws IOException {
    Path file = TestLab.in(folder).write().resolve(part + ".yaml");
    assertThat(run("check", Files.move(file, folder.resolve("mine.yml"))).out())
        .contains("valid " + part + " settings");
  }

  @Test
  void aMisspeltKeyIsNamedWithItsLineAndTheNearestKey() throws IOException {
    Files.writeString(folder.resolve("ecscf.yaml"), "network: lab.test\npsap-timout: 2s\n");
    run("check", folder).assertMistake("ecscf.yaml", "2", "psap-timout", "psap-timeout");
    run("up", "--config", folder).assertMistake("ecscf.yaml", "psap-timeout");
  }

  @Test
  void checkWarnsOfDoubtfulData() throws IOException {
    TestLab.in(folder).write();
    Files.writeString(
        folder.resolve("cells.csv"), "radio,mcc,net,area,cell,lon,lat\nLTE,1,1,1,1,35.5,18.5\n");
    Run run = run("check", folder.resolve("lrf.yaml"));
    assertThat(run.status()).isZero();
    assertThat(run.out()).contains("Warning", "cells.csv", "swapped");
  }

  @Test
  void aPortInUseStopsUpAndLeavesNothingRunning() throws IOException {
    TestLab plan = TestLab.in(folder);
    plan.write();
    try (ServerSocket taken = new ServerSocket()) {
      taken.bind(plan.socket("ECSCF_SIP"));
      run("up", "--config", folder).assertMistake(plan.address("ECSCF_SIP").toString(), "in use");
    }
    try (TestLab started = plan.start()) {
      assertThat(Http.get(started.http("lrf") + "/health/ready").statusCode()).isEqualTo(200);
    }
  }

  @Test
  void upShowsAFirstCallAcrossFivePartiesAtTheAddressesInTheEnvironment() throws IOException {
    TestLab plan = TestLab.in(folder);
    Map<String, String> environment = new HashMap<>();
    try (Stream<Path> files = Files.list(LAB)) {
      for (Path file : files.toList()) {
        String text = Files.readString(file);
        // The first call loads the classes, which on a busy machine outlasts the usual time-outs.
        String patient =
            text.replace("-timeout: 2s", "-timeout: 20s")
                .replace("\nemergency:", "\necscf-timeout: 25s\nemergency:");
        Files.writeString(folder.resolve(file.getFileName()), patient);
        Matcher name = Pattern.compile("MAYDAY_(\\w+):-127").matcher(text);
        while (name.find()) {
          environment.put("MAYDAY_" + name.group(1), plan.address(name.group(1)).toString());
        }
      }
    }
    try (Program up = Program.java(folder, environment, Mayday.class, "up", "--config", ".")) {
      up.awaitOutput("Next");
      assertThat(up.output())
          .containsPattern("Phone +P-CSCF +E-CSCF +LRF +PSAP")
          .contains("300 Multiple", "Answered by", plan.http("console"));
      assertThat(run("call", "112", "--pcscf", plan.access()).status()).isZero();
    }
  }

  @Test
  void aServiceLoadsNothingOfTheLab() {
    TestLab plan = TestLab.in(folder);
    String file = plan.write().resolve("lrf.yaml").toString();
    Map<String, String> verbose = Map.of("JAVA_TOOL_OPTIONS", "-verbose:class");
    try (Program lrf = Program.java(folder, verbose, Mayday.class, "lrf", "--config", file)) {
      Await.until(
          "it is ready", () -> Http.get(plan.http("lrf") + "/health/ready").statusCode() == 200);
      assertThat(
              lrf.output().lines().filter(line -> line.matches(".* (picocli|dev.mayday.lab)\\..*")))
          .singleElement()
          .asString()
          .contains("dev.mayday.lab.Mayday");
    }
  }
}
