package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.TestData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComposeFileTest {
  @TempDir private Path folder;

  @Test
  void onlyThePhonesPortAndThePagesArePublishedAndOnlyOnLoopback() throws IOException {
    assertThat(ComposeFile.read(folder, Map.of()).publishedPorts())
        .containsExactlyInAnyOrder(
            "127.0.0.1:5060/udp",
            "127.0.0.1:5060/tcp",
            "127.0.0.1:8112/tcp",
            "127.0.0.1:3000/tcp",
            "127.0.0.1:9090/tcp");
  }

  @Test
  void oneSettingOpensThePhonesPortAndNothingElseToTheLan() throws IOException {
    ComposeFile compose = ComposeFile.read(folder, Map.of("MAYDAY_HOST", "192.0.2.7"));

    assertThat(compose.publishedPorts())
        .filteredOn(port -> !port.startsWith("127."))
        .containsExactlyInAnyOrder("192.0.2.7:5060/udp", "192.0.2.7:5060/tcp");
    assertThat(compose.container("pcscf").environment())
        .containsEntry("MAYDAY_ACCESS_ADVERTISE", "192.0.2.7:5060");
  }

  @Test
  void everyImageIsPinnedAndEveryFileThatIsNamedIsMounted() throws IOException {
    ComposeFile compose = ComposeFile.read(folder, Map.of());
    List<String> images = new ArrayList<>(compose.services().findValuesAsText("image"));
    Files.readAllLines(TestData.project("deploy/docker/Dockerfile")).stream()
        .filter(line -> line.startsWith("FROM "))
        .forEach(images::add);
    assertThat(images).allMatch(image -> image.matches(".*:v?\\d+\\.\\d+.*"));

    compose
        .services()
        .fieldNames()
        .forEachRemaining(name -> assertMounted(compose.container(name)));
  }

  private static void assertMounted(Container container) {
    assertThat(container.mounts().values()).allMatch(Files::isDirectory);
    List<String> words = new ArrayList<>(container.command());
    words.addAll(container.environment().values());
    for (String word : words) {
      if (word.contains("/etc/")) {
        Path named = Path.of(word.substring(word.indexOf("/etc/")));
        Path mounted = container.mounts().get(named.getParent().toString());
        assertThat(mounted.resolve(named.getFileName())).isNotEmptyFile();
      }
    }
  }
}
