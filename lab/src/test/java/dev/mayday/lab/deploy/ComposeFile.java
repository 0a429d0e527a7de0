package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.mayday.testing.Program;
import dev.mayday.testing.TestData;
import dev.mayday.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** docker-compose.yml, as Compose itself reads it with its variables filled in. */
record ComposeFile(JsonNode services, Path volumes) {
  static ComposeFile read(Path folder, Map<String, String> variables) throws IOException {
    Path file = TestData.project("docker-compose.yml");
    List<Object> command =
        List.of(Tools.find("docker-compose"), "-f", file, "--profile", "load", "config");
    try (Program compose = Program.start(folder, variables, command)) {
      assertThat(compose.awaitExit()).as(compose.output()).isZero();
      Path volumes = Files.createTempDirectory(folder, "volume");
      return new ComposeFile(new YAMLMapper().readTree(compose.output()).get("services"), volumes);
    }
  }

  int replicas(String name) {
    return services.get(name).at("/deploy/replicas").asInt(1);
  }

  Container container(String name) {
    JsonNode service = services.get(name);
    List<String> command = words(service.path("entrypoint"));
    if (command.isEmpty() && service.get("image").asText().startsWith("mayday:")) {
      command.add(Engine.ENTRY_POINT);
    }
    command.addAll(words(service.path("command")));
    Map<String, String> environment = new HashMap<>();
    service
        .path("environment")
        .forEachEntry((variable, value) -> environment.put(variable, value.asText()));
    List<String> probe = words(service.at("/healthcheck/test"));
    probe.remove("CMD");
    return new Container(List.of(name), command, environment, mounts(service), probe);
  }

  /** Each as "address:port/protocol". Compose 1 prints a text, and later ones an object. */
  List<String> publishedPorts() {
    List<String> published = new ArrayList<>();
    for (JsonNode ports : services.findValues("ports")) {
      for (JsonNode port : ports) {
        published.add(
            port.isTextual()
                ? port.asText().replaceAll(":\\d+/", "/")
                : port.path("host_ip").asText()
                    + ":"
                    + port.path("published").asText()
                    + "/"
                    + port.path("protocol").asText());
      }
    }
    return published;
  }

  private Map<String, Path> mounts(JsonNode service) {
    Map<String, Path> mounts = new HashMap<>();
    for (JsonNode volume : service.path("volumes")) {
      String[] ends =
          volume.isTextual()
              ? volume.asText().split(":", -1)
              : new String[] {volume.get("source").asText(), volume.get("target").asText()};
      mounts.put(ends[1], ends[0].startsWith("/") ? Path.of(ends[0]) : volumes);
    }
    return mounts;
  }

  private static List<String> words(JsonNode list) {
    List<String> words = new ArrayList<>();
    list.forEach(word -> words.add(word.asText()));
    return words;
  }
}
