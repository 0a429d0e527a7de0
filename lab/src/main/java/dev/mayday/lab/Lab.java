package dev.mayday.lab;

import dev.mayday.ecscf.Ecscf;
import dev.mayday.lab.console.Console;
import dev.mayday.lab.console.ConsoleSettings;
import dev.mayday.lab.home.Home;
import dev.mayday.lab.psap.Psap;
import dev.mayday.lrf.Lrf;
import dev.mayday.pcscf.Pcscf;
import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.service.StartException;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The services, the simulators and the console in one process: each that a folder has a file for.
 */
final class Lab implements AutoCloseable {
  /** In the order of starting: each after those to which it sends. */
  static final List<Role<?>> ROLES =
      List.of(Psap.ROLE, Lrf.ROLE, Ecscf.ROLE, Home.ROLE, Pcscf.ROLE);

  static final String CONSOLE = "console";
  static final List<String> EXTENSIONS = List.of(".yaml", ".yml", ".json");

  private final Vertx vertx =
      Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true));
  private final Map<String, Service> services = new LinkedHashMap<>();
  private @Nullable Console console;

  private Lab() {}

  /**
   * Blocks until all are ready.
   *
   * @throws StartException for whatever the user must mend; nothing is then left running
   */
  static Lab start(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new StartException(folder + " is not a folder. A lab is a folder such as deploy/lab");
    }
    if (ROLES.stream().allMatch(role -> fileOf(folder, role.name()) == null)) {
      throw new StartException(folder + " holds no pcscf.yaml, ecscf.yaml, lrf.yaml or psap.yaml");
    }
    Lab lab = new Lab();
    try {
      lab.open(folder);
      return lab;
    } catch (RuntimeException e) {
      lab.close();
      throw e;
    }
  }

  /** Every file is read before anything starts, so that a mistake is all that is printed. */
  private void open(Path folder) {
    List<Runnable> starts = new ArrayList<>();
    Path page = fileOf(folder, CONSOLE);
    if (page != null) {
      ConsoleSettings settings = ConsoleSettings.read(page);
      starts.add(() -> console = Console.start(vertx, settings).await());
    }
    for (Role<?> role : ROLES) {
      Path file = fileOf(folder, role.name());
      if (file != null) {
        starts.add(prepare(role, file));
      }
    }
    starts.forEach(Runnable::run);
  }

  private <S> Runnable prepare(Role<S> role, Path file) {
    Role.Settings<S> settings = role.read(file);
    return () -> services.put(role.name(), role.start(settings));
  }

  static @Nullable Path fileOf(Path folder, String name) {
    return EXTENSIONS.stream()
        .map(extension -> folder.resolve(name + extension))
        .filter(Files::exists)
        .findFirst()
        .orElse(null);
  }

  /** For phones. */
  Vertx vertx() {
    return vertx;
  }

  /** By the name of each one's role. */
  Map<String, Service> services() {
    return Collections.unmodifiableMap(services);
  }

  @Nullable Console console() {
    return console;
  }

  /** Stops at once, from the phones' side inwards. */
  @Override
  public void close() {
    List<Service> running = new ArrayList<>(services.values());
    Collections.reverse(running);
    running.forEach(Service::close);
    if (console != null) {
      console.close().await();
    }
    vertx.close().await();
  }
}
