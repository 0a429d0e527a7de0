package dev.mayday.lab.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.Volume;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes a pod's container from the manifests, by Kubernetes' rules for variables and volumes. */
record Kubelet(Manifests manifests, Path folder) {
  /** The overrides stand for what a user would edit in the pod's {@code env}. */
  Container container(PodTemplateSpec pod, String podIp, Map<String, String> overrides) {
    var spec = pod.getSpec().getContainers().get(0);
    Map<String, String> environment = new HashMap<>();
    spec.getEnvFrom().forEach(from -> environment.putAll(data(from.getConfigMapRef().getName())));
    spec.getEnv()
        .forEach(entry -> environment.put(entry.getName(), value(entry, podIp, environment)));
    environment.putAll(overrides);

    List<String> command = new ArrayList<>();
    if (spec.getImage().startsWith("mayday:")) {
      command.add(Engine.ENTRY_POINT);
    }
    spec.getArgs().forEach(argument -> command.add(expanded(argument, environment)));

    Map<String, Path> mounts = new HashMap<>();
    for (Volume volume : pod.getSpec().getVolumes()) {
      spec.getVolumeMounts().stream()
          .filter(mount -> mount.getName().equals(volume.getName()) && volume.getEmptyDir() == null)
          .forEach(mount -> mounts.put(mount.getMountPath(), written(volume)));
    }
    return new Container(names(pod), command, environment, mounts, probe(pod, podIp));
  }

  static Optional<ContainerPort> port(PodTemplateSpec pod, IntOrString port, String protocol) {
    return pod.getSpec().getContainers().get(0).getPorts().stream()
        .filter(
            own ->
                own.getName().equals(port.getStrVal())
                    || own.getContainerPort().equals(port.getIntVal()))
        .filter(own -> orTcp(own.getProtocol()).equals(orTcp(protocol)))
        .findFirst();
  }

  private static String orTcp(String protocol) {
    return protocol == null ? "TCP" : protocol;
  }

  private List<String> names(PodTemplateSpec pod) {
    return manifests.all(Service.class).stream()
        .filter(service -> manifests.selectedBy(service.getSpec().getSelector()).contains(pod))
        .map(service -> service.getMetadata().getName())
        .toList();
  }

  private static List<String> probe(PodTemplateSpec pod, String podIp) {
    Probe probe = pod.getSpec().getContainers().get(0).getReadinessProbe();
    if (probe == null) {
      return List.of();
    }
    if (probe.getHttpGet() == null) {
      int port = port(pod, probe.getTcpSocket().getPort(), null).orElseThrow().getContainerPort();
      return List.of("bash", "-c", ": </dev/tcp/" + podIp + "/" + port);
    }
    assertThat(probe.getHttpGet().getPath()).isEqualTo("/health/ready");
    int port = port(pod, probe.getHttpGet().getPort(), null).orElseThrow().getContainerPort();
    return List.of(Engine.HOME + "/ready", podIp, String.valueOf(port));
  }

  private String value(EnvVar entry, String podIp, Map<String, String> earlier) {
    if (entry.getValueFrom() == null) {
      return expanded(entry.getValue() == null ? "" : entry.getValue(), earlier);
    }
    var secret = entry.getValueFrom().getSecretKeyRef();
    if (secret == null) {
      assertThat(entry.getValueFrom().getFieldRef().getFieldPath()).isEqualTo("status.podIP");
      return podIp;
    }
    assertThat(secret(secret.getName())).containsKey(secret.getKey());
    return secret(secret.getName()).get(secret.getKey());
  }

  private static String expanded(String text, Map<String, String> environment) {
    String expanded = text;
    for (Map.Entry<String, String> variable : environment.entrySet()) {
      expanded = expanded.replace("$(" + variable.getKey() + ")", variable.getValue());
    }
    assertThat(expanded).as("a variable is defined before it is used").doesNotContain("$(");
    return expanded;
  }

  private Map<String, String> data(String configMap) {
    return manifests.named(ConfigMap.class, configMap).getData();
  }

  private Map<String, String> secret(String name) {
    Map<String, String> plain = new HashMap<>(manifests.named(Secret.class, name).getData());
    plain.replaceAll((key, value) -> new String(Base64.getMimeDecoder().decode(value), UTF_8));
    return plain;
  }

  private Path written(Volume volume) {
    Map<String, String> files =
        volume.getSecret() != null
            ? secret(volume.getSecret().getSecretName())
            : data(volume.getConfigMap().getName());
    try {
      Path mounted = Files.createTempDirectory(folder, volume.getName());
      for (Map.Entry<String, String> file : files.entrySet()) {
        Files.writeString(mounted.resolve(file.getKey()), file.getValue());
      }
      return mounted;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
