package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HostPort;
import dev.mayday.testing.Await;
import dev.mayday.testing.NameServer;
import dev.mayday.testing.Program;
import dev.mayday.testing.TestData;
import dev.mayday.testing.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;

/**
 * Stands in for a container engine: runs containers as plain processes, from the image's own files
 * and Java runtime. Each has a loopback address of its own, which takes the place of 0.0.0.0, and
 * they find each other through a name server. Nothing else is changed but the paths of mounts.
 */
final class Engine implements AutoCloseable {
  static final String HOME = "/opt/mayday";
  static final String ENTRY_POINT = HOME + "/mayday";

  private static Path image;

  private final Path folder;
  private final String network = "127.%d.%d.".formatted(octet(), octet());
  private final NameServer dns = new NameServer();
  private final Map<String, List<String>> addresses = new LinkedHashMap<>();
  private final List<Instance> instances = new ArrayList<>();

  Engine(Path folder) {
    Tools.need(System.getProperty("os.name").equals("Linux"), "only Linux has all of 127.0.0.0/8");
    this.folder = folder;
  }

  /** A container that has its address, and may be running. */
  final class Instance {
    final String address;
    final Container container;
    Program program;

    private Instance(String address, Container container) {
      this.address = address;
      this.container = container;
    }

    Instance start() {
      program = exec(container.command());
      return this;
    }

    Program exec(List<String> command) {
      Map<String, String> environment = new HashMap<>();
      container.environment().forEach((name, value) -> environment.put(name, onHost(value)));
      environment.put("JAVA_HOME", image().resolve("jre").toString());
      environment.put(
          "MAYDAY_JAVA_OPTS",
          "-XX:TieredStopAtLevel=1 -Dvertx.disableDnsResolver=true -Dmayday.dns=%s -Djdk.net.hosts.file=%s"
              .formatted(HostPort.of(dns.address()), folder.resolve("hosts")));
      return Program.start(folder, environment, command.stream().map(this::onHost).toList());
    }

    void awaitReady() {
      List<String> probe =
          container.probe().stream().map(word -> word.replace("127.0.0.1", address)).toList();
      Await.until(
          container.names() + " is ready",
          () -> {
            assertThat(program.process().isAlive()).as(program.output()).isTrue();
            try (Program check = exec(probe)) {
              return check.awaitExit() == 0;
            }
          });
    }

    String url(int port) {
      return "http://" + address + ":" + port;
    }

    private String onHost(String text) {
      String changed = text.replace("0.0.0.0", address).replace(HOME, image().toString());
      for (Map.Entry<String, Path> mount : container.mounts().entrySet()) {
        if (text.startsWith(mount.getKey())) {
          changed = mount.getValue() + text.substring(mount.getKey().length());
        }
      }
      return changed;
    }
  }

  /** Gives a container an address and its DNS names, without starting it. */
  Instance create(Function<String, Container> atAddress) {
    String address = network + (instances.size() + 1);
    Instance instance = new Instance(address, atAddress.apply(address));
    instances.add(instance);
    for (String name : instance.container.names()) {
      addresses.computeIfAbsent(name, first -> new ArrayList<>()).add(address);
      dns.addresses(name, addresses.get(name).toArray(String[]::new));
    }
    StringBuilder hosts = new StringBuilder("127.0.0.1 localhost\n");
    addresses.forEach((name, all) -> all.forEach(one -> hosts.append(one + " " + name + "\n")));
    try {
      Files.writeString(folder.resolve("hosts"), hosts);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return instance;
  }

  /** Starts whatever has not been started, a few at a time, and waits until all are ready. */
  void startAll() {
    List<Instance> waiting = instances.stream().filter(one -> one.program == null).toList();
    for (int from = 0; from < waiting.size(); from += 3) {
      List<Instance> some = waiting.subList(from, Math.min(waiting.size(), from + 3));
      some.forEach(Instance::start);
      some.forEach(Instance::awaitReady);
    }
  }

  List<Instance> named(String name) {
    return instances.stream().filter(one -> one.container.names().contains(name)).toList();
  }

  String logs() {
    StringBuilder logs = new StringBuilder();
    for (Instance one : instances) {
      logs.append(one.container.names()).append(" at ").append(one.address).append(":\n");
      logs.append(one.program == null ? "" : one.program.output());
    }
    return logs.toString();
  }

  @Override
  public void close() {
    for (Instance one : instances) {
      if (one.program != null) {
        one.program.process().destroyForcibly();
        one.program.awaitExit();
      }
    }
    dns.close();
  }

  /** What the Dockerfile puts at /opt/mayday, made by the same script. */
  private static synchronized Path image() {
    if (image == null) {
      Path target = TestData.project("lab/target/image");
      String script = "rm -rf \"$0\" && cd \"$1\" && sh deploy/docker/assemble \"$0\"";
      List<Object> command = List.of("sh", "-c", script, target, TestData.project("."));
      Map<String, String> java = Map.of("JAVA_HOME", System.getProperty("java.home"));
      try (Program assemble = Program.start(target.getParent(), java, command)) {
        assertThat(assemble.awaitExit()).as(assemble.output()).isZero();
      }
      image = target;
    }
    return image;
  }

  private static int octet() {
    return ThreadLocalRandom.current().nextInt(10, 250);
  }
}
