package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.mayday.testing.Program;
import dev.mayday.testing.TestData;
import dev.mayday.testing.Tools;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What {@code kubectl apply -k} would send, and the load Job, in the Kubernetes model classes. */
record Manifests(List<HasMetadata> objects) {
  static final String NAME = "app.kubernetes.io/name";

  private static final List<Class<? extends HasMetadata>> KINDS =
      List.of(
          Namespace.class,
          ConfigMap.class,
          Secret.class,
          Service.class,
          Deployment.class,
          StatefulSet.class,
          Job.class,
          PodDisruptionBudget.class,
          HorizontalPodAutoscaler.class,
          NetworkPolicy.class);

  static Manifests read(Path folder) throws IOException {
    Path source = TestData.project("deploy/kubernetes");
    try (Program kubectl = Program.start(folder, Tools.find("kubectl"), "kustomize", source)) {
      assertThat(kubectl.awaitExit()).as(kubectl.output()).isZero();
      return parse(kubectl.output() + "---\n" + Files.readString(source.resolve("load.yaml")));
    }
  }

  /** Fails on a field that its class does not have, which the classes would otherwise collect. */
  static Manifests parse(String yaml) throws IOException {
    ObjectMapper strict =
        new YAMLMapper()
            .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .setAnnotationIntrospector(
                new JacksonAnnotationIntrospector() {
                  @Override
                  public Boolean hasAnySetter(Annotated member) {
                    return false;
                  }
                });
    List<HasMetadata> objects = new ArrayList<>();
    for (JsonNode object : strict.readerFor(JsonNode.class).<JsonNode>readValues(yaml).readAll()) {
      Class<? extends HasMetadata> kind =
          KINDS.stream()
              .filter(known -> known.getSimpleName().equals(object.path("kind").asText()))
              .findFirst()
              .orElseThrow();
      assertThat(object.path("apiVersion").asText()).isEqualTo(HasMetadata.getApiVersion(kind));
      objects.add(strict.treeToValue(object, kind));
    }
    return new Manifests(objects);
  }

  <T> List<T> all(Class<T> kind) {
    return objects.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  <T extends HasMetadata> T named(Class<T> kind, String name) {
    return all(kind).stream()
        .filter(object -> object.getMetadata().getName().equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError("No " + kind.getSimpleName() + " is named " + name));
  }

  List<PodTemplateSpec> pods() {
    return Stream.of(
            all(StatefulSet.class).stream().map(set -> set.getSpec().getTemplate()),
            all(Deployment.class).stream().map(deployment -> deployment.getSpec().getTemplate()),
            all(Job.class).stream().map(job -> job.getSpec().getTemplate()))
        .flatMap(pods -> pods)
        .toList();
  }

  List<PodTemplateSpec> selectedBy(Map<String, String> labels) {
    return pods().stream()
        .filter(pod -> pod.getMetadata().getLabels().entrySet().containsAll(labels.entrySet()))
        .toList();
  }

  /** The manifests use no operator but In. */
  List<PodTemplateSpec> selectedBy(LabelSelector selector) {
    return selectedBy(selector.getMatchLabels()).stream()
        .filter(
            pod ->
                selector.getMatchExpressions().stream()
                    .allMatch(
                        in ->
                            in.getValues()
                                .contains(pod.getMetadata().getLabels().get(in.getKey()))))
        .toList();
  }

  static String nameOf(PodTemplateSpec pod) {
    return pod.getMetadata().getLabels().get(NAME);
  }
}
