package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Program;
import dev.mayday.testing.TestData;
import dev.mayday.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher, the archive and the services' own jars, as a user runs them. */
class LauncherIT {
  @TempDir Path folder;

  /** Returns a link to the launcher of an archive that was unpacked in a path with a space. */
  private Path unpack() throws IOException {
    Path home = Files.createDirectory(folder.resolve("my lab"));
    String archive = System.getProperty("mayday.archive");
    try (Program tar = Program.start(home, Tools.find("tar"), "xzf", archive, "--strip=1")) {
      assertThat(tar.awaitExit()).as(tar.output()).isZero();
    }
    return Files.createSymbolicLink(folder.resolve("link"), Path.of("my lab", "mayday"));
  }

  @Test
  void theArchiveRunsTheLabThroughALinkFromAnotherFolder() throws IOException {
    Path mayday = unpack();
    TestLab lab = TestLab.in(folder.resolve("settings"));
    Path settings = lab.write();
    try (Program up = Program.start(settings, mayday, "up", "--config", settings)) {
      up.awaitOutput(lab.http("console"));
      assertThat(up.output()).contains("P-CSCF", "E-CSCF", "LRF", "<- 300 ", "200 OK");
      try (Program call =
          Program.start(folder, mayday, "call", "112", "--pcscf", lab.access(), "--json")) {
        assertThat(call.awaitExit()).as(call.output()).isZero();
        assertThat(call.output()).startsWith("{").contains("\"psap\"");
      }
    }
  }

  @Test
  void theArchiveHoldsADefaultLabThatPassesItsCheck() throws IOException {
    try (Program check = Program.start(folder, unpack(), "check", "my lab/deploy/lab")) {
      assertThat(check.awaitExit()).as(check.output()).isZero();
    }
  }

  @Test
  void withoutJavaTheLauncherSaysSo() throws IOException {
    Map<String, String> noJava = Map.of("JAVA_HOME", folder.toString());
    try (Program up = Program.start(folder, noJava, List.of(unpack(), "up"))) {
      assertThat(up.awaitExit()).isEqualTo(2);
      assertThat(up.output()).startsWith("mayday: Java 17 or later is needed");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pcscf", "ecscf", "lrf"})
  void eachServiceRunsFromItsOwnJar(String role) {
    Path settings = TestLab.in(folder).set(role, "warm-up: 20").write().resolve(role + ".yaml");
    Path jar = TestData.project("%1$s-service/target/%1$s-service.jar".formatted(role));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    try (Program service = Program.start(folder, java, "-jar", jar, "--config", settings)) {
      service.awaitOutput(role + " is ready");
      assertThat(service.output()).containsPattern("warmed up on [1-9]\\d* calls");
      try (Program second = Program.start(folder, java, "-jar", jar, "--config", settings)) {
        assertThat(second.awaitExit()).isEqualTo(2);
        assertThat(second.output().lines()).singleElement().asString().contains("already in use");
      }
    }
  }
}
