package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.testing.TestData;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifestsTest {
  private static final List<String> CORE = List.of("pcscf", "ecscf", "lrf");

  @TempDir private static Path folder;
  private static Manifests manifests;

  @BeforeAll
  static void loadWithNoUnknownField() throws IOException {
    manifests = Manifests.read(folder);
  }

  @Test
  void anUnknownFieldWouldBeNoticed() {
    String misspelt = "{apiVersion: v1, kind: Service, spec: {ports: [{prot: 1}]}}";

    assertThatThrownBy(() -> Manifests.parse(misspelt)).hasMessageContaining("\"prot\"");
  }

  @Test
  void everyServiceSelectsOneWorkloadAndPortsThatItHas() {
    for (Service service : manifests.all(Service.class)) {
      List<PodTemplateSpec> pods = manifests.selectedBy(service.getSpec().getSelector());
      assertThat(pods).as(service.getMetadata().getName()).hasSize(1);
      assertThat(service.getSpec().getPorts())
          .allMatch(
              p ->
                  Kubelet.port(pods.get(0), new IntOrString(p.getPort()), p.getProtocol())
                      .isPresent());
    }
  }

  @Test
  void eachCoreServiceIsHeadlessReplicatedBudgetedProbedAndScraped() {
    for (String name : CORE) {
      Deployment deployment = manifests.named(Deployment.class, name);
      PodTemplateSpec pod = deployment.getSpec().getTemplate();
      var scaler = manifests.named(HorizontalPodAutoscaler.class, name).getSpec();
      var budget = manifests.named(PodDisruptionBudget.class, name).getSpec();
      var spec = pod.getSpec().getContainers().get(0);
      int http = Kubelet.port(pod, new IntOrString("http"), null).orElseThrow().getContainerPort();

      assertThat(manifests.named(Service.class, name).getSpec().getClusterIP()).isEqualTo("None");
      assertThat(scaler.getScaleTargetRef().getName()).isEqualTo(name);
      assertThat(scaler.getMinReplicas()).isEqualTo(2);
      assertThat(spec.getResources().getRequests()).containsKey("cpu");
      assertThat(manifests.selectedBy(budget.getSelector())).containsExactly(pod);
      assertThat(
              Stream.of(spec.getStartupProbe(), spec.getReadinessProbe(), spec.getLivenessProbe()))
          .allMatch(probe -> Kubelet.port(pod, probe.getHttpGet().getPort(), null).isPresent());
      assertThat(pod.getMetadata().getAnnotations())
          .containsEntry("prometheus.io/scrape", "true")
          .containsEntry("prometheus.io/port", String.valueOf(http));
    }
  }

  @Test
  void everyWorkloadSelectsItsOwnPodsAndNoneRunsAsRoot() {
    for (Deployment deployment : manifests.all(Deployment.class)) {
      assertThat(manifests.selectedBy(deployment.getSpec().getSelector()))
          .containsExactly(deployment.getSpec().getTemplate());
    }
    var redis = manifests.named(StatefulSet.class, "redis").getSpec();
    assertThat(manifests.selectedBy(redis.getSelector())).containsExactly(redis.getTemplate());
    assertThat(manifests.pods())
        .allMatch(pod -> pod.getSpec().getSecurityContext().getRunAsNonRoot());
  }

  @Test
  void everyVolumeVariableAndMountedFileResolves() {
    for (Deployment deployment : manifests.all(Deployment.class)) {
      PodTemplateSpec pod = deployment.getSpec().getTemplate();
      Container container = new Kubelet(manifests, folder).container(pod, "10.0.0.1", Map.of());
      assertThat(pod.getSpec().getContainers().get(0).getVolumeMounts())
          .extracting(VolumeMount::getName)
          .isSubsetOf(pod.getSpec().getVolumes().stream().map(v -> v.getName()).toList());

      List<String> paths = new ArrayList<>(container.environment().values());
      paths.addAll(container.command().subList(1, container.command().size()));
      paths.removeIf(value -> !value.startsWith("/"));
      assertThat(paths.stream().map(Path::of))
          .hasSize(3)
          .allSatisfy(
              path -> {
                Path mounted = container.mounts().get(path.getParent().toString());
                assertThat(mounted.resolve(path.getFileName())).isNotEmptyFile();
              });
      assertThat(container.mounts().get("/etc/mayday").toFile().list())
          .containsExactlyInAnyOrder(
              TestData.project("deploy/lab")
                  .toFile()
                  .list((in, name) -> !name.equals("Kustomization")));
    }
  }

  @Test
  void everyNetworkPolicyNamesPodsAndPortsThatExist() {
    List<String> pods = manifests.pods().stream().map(Manifests::nameOf).toList();
    for (NetworkPolicy policy : manifests.all(NetworkPolicy.class)) {
      List<LabelSelector> selectors = new ArrayList<>(List.of(policy.getSpec().getPodSelector()));
      for (var rule : policy.getSpec().getIngress()) {
        rule.getFrom().forEach(peer -> selectors.add(peer.getPodSelector()));
        for (PodTemplateSpec pod : manifests.selectedBy(selectors.get(0))) {
          assertThat(rule.getPorts())
              .allMatch(port -> Kubelet.port(pod, port.getPort(), port.getProtocol()).isPresent());
        }
      }
      selectors.removeIf(Objects::isNull);
      for (LabelSelector selector : selectors) {
        assertThat(manifests.selectedBy(selector)).isNotEmpty();
        selector.getMatchExpressions().forEach(in -> assertThat(in.getValues()).isSubsetOf(pods));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "load,pcscf,access-udp,true", "pcscf,ecscf,sip-tcp,true", "ecscf,pcscf,sip-udp,true",
    "ecscf,lrf,sip-tcp,true", "lrf,ecscf,sip-udp,true", "ecscf,psap,sip-tcp,true",
    "psap,ecscf,sip-udp,true", "psap,lrf,http,true", "pcscf,home,sip-udp,true",
    "home,pcscf,sip-udp,true", "psap,home,sip-udp,true", "lrf,redis,redis,true",
    "lrf,console,hep,true", "console,psap,http,true", "load,pcscf,sip-udp,false",
    "load,ecscf,sip-udp,false", "psap,redis,redis,false", "load,lrf,http,false"
  })
  void thePoliciesAllowTheWayOfACallAndNoShortCut(
      String from, String to, String port, boolean allowed) {
    PodTemplateSpec source = manifests.selectedBy(Map.of(Manifests.NAME, from)).get(0);
    PodTemplateSpec target = manifests.selectedBy(Map.of(Manifests.NAME, to)).get(0);

    boolean open =
        manifests.all(NetworkPolicy.class).stream()
            .filter(p -> manifests.selectedBy(p.getSpec().getPodSelector()).contains(target))
            .flatMap(policy -> policy.getSpec().getIngress().stream())
            .filter(
                rule ->
                    rule.getPorts().stream().anyMatch(p -> port.equals(p.getPort().getStrVal())))
            .anyMatch(
                rule ->
                    rule.getFrom().isEmpty()
                        || rule.getFrom().stream()
                            .map(peer -> peer.getPodSelector())
                            .anyMatch(
                                pods ->
                                    pods != null && manifests.selectedBy(pods).contains(source)));
    assertThat(open).isEqualTo(allowed);
  }
}
