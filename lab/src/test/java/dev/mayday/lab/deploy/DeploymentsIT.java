package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Program;
import dev.mayday.testing.Tools;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands, environment and settings of each deployment on the {@link Engine}. */
class DeploymentsIT {
  private static final Map<String, String> SHORT_LOAD = Map.of("RATE", "20", "DURATION", "2s");

  @TempDir private Path folder;

  @BeforeAll
  static void needRedis() {
    Tools.find("redis-server");
  }

  @Test
  void theComposeFileCarriesCalls() throws IOException {
    ComposeFile compose = ComposeFile.read(folder, SHORT_LOAD);
    try (Engine engine = new Engine(folder)) {
      Program secrets = engine.create(address -> compose.container("secrets")).start().program;
      assertThat(secrets.awaitExit()).isZero();
      for (String name : List.of("redis", "pcscf", "ecscf", "lrf", "psap", "home", "console")) {
        for (int i = 0; i < compose.replicas(name); i++) {
          engine.create(address -> compose.container(name));
        }
      }
      engine.startAll();

      Calls calls = new Calls(engine, secrets.output().strip().replaceAll(".* ", ""));
      calls.awaitRedis();
      calls.reachTheirPsap("--roaming");
      calls.areLocatedByThePsapAndSeenInTheConsole();
      calls.ofALoadAreSpreadOverTheEcscfs(engine.create(address -> compose.container("load")));
    }
  }

  @Test
  void theManifestsCarryCalls() throws IOException {
    Manifests manifests = Manifests.read(folder);
    Kubelet kubelet = new Kubelet(manifests, folder);
    try (Engine engine = new Engine(folder)) {
      PodTemplateSpec job = manifests.selectedBy(Map.of(Manifests.NAME, "load")).get(0);
      for (PodTemplateSpec pod : manifests.pods()) {
        for (int i = 0; !pod.equals(job) && i < replicas(manifests, pod); i++) {
          engine.create(address -> kubelet.container(pod, address, Map.of()));
        }
      }
      engine.startAll();

      Calls calls = new Calls(engine, "replace-this-token");
      calls.awaitRedis();
      calls.reachTheirPsap("--roaming");
      calls.areLocatedByThePsapAndSeenInTheConsole();
      calls.ofALoadAreSpreadOverTheEcscfs(
          engine.create(address -> kubelet.container(job, address, SHORT_LOAD)));
    }
  }

  private static int replicas(Manifests manifests, PodTemplateSpec pod) {
    return manifests.all(HorizontalPodAutoscaler.class).stream()
        .map(HorizontalPodAutoscaler::getSpec)
        .filter(scaler -> scaler.getScaleTargetRef().getName().equals(Manifests.nameOf(pod)))
        .mapToInt(scaler -> scaler.getMinReplicas())
        .findFirst()
        .orElse(1);
  }
}
