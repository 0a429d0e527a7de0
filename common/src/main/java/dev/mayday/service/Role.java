package dev.mayday.service;

import dev.mayday.routing.DataFileException;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.ListenException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;

/**
 * A kind of service, and the ways to start one: as a process, or inside another.
 *
 * <pre>{@code
 * public static final Role<LrfSettings> ROLE =
 *     new Role<>("lrf", new Role.Ports(5080, 9180), LrfSettings::read, Lrf::start);
 *
 * public static void main(String[] arguments) {
 *   ROLE.runAsMain(arguments);
 * }
 * }</pre>
 *
 * @param reader reads the role's own keys, from the top of the file
 */
public record Role<S>(String name, Ports ports, Function<Setting, S> reader, Starter<S> starter) {
  private static final int BAD_USAGE = 2;

  /** The default ports. Only a role with an access port has the {@code access} keys. */
  public record Ports(int sip, int http, int access) {
    public Ports(int sip, int http) {
      this(sip, http, HostPort.NO_PORT);
    }
  }

  /** What a role does to a service whose ports are bound, before anything is read from them. */
  public interface Starter<S> {
    /**
     * May block, to load files say. Adds the role's HTTP routes and meters.
     *
     * @return what makes the handler of each event loop, and is called on that loop
     */
    Function<SipStack, ? extends RequestHandler> start(Service service, S settings);
  }

  /** All that a settings file says. */
  public record Settings<S>(ServiceSettings common, S own) {}

  /** Reads and checks a file, and starts nothing. */
  public Settings<S> read(Path file) {
    return SettingsFile.read(file, this::read);
  }

  /** For {@link SettingsFile#parse}, where the text or the environment is not the usual one. */
  public Settings<S> read(Setting file) {
    return new Settings<>(ServiceSettings.read(file, ports), reader.apply(file));
  }

  /** Starts a service in this process, and returns when it is ready. */
  public Service start(Path file) {
    return start(read(file));
  }

  /** The same from a text, as if it were that file, and with no environment. */
  public Service start(String yaml, Path file) {
    Settings<S> settings = SettingsFile.parse(yaml, file, Map.of(), this::read);
    return start(settings);
  }

  /**
   * Blocks, so it is not for an event loop.
   *
   * @throws StartException for whatever the user must mend; nothing is then left running
   */
  public Service start(Settings<S> settings) {
    Service service = startQuietly(settings);
    service.announce("");
    return service;
  }

  Service startQuietly(Settings<S> settings) {
    try {
      return Service.start(
          name, settings.common(), service -> starter.start(service, settings.own()));
    } catch (ListenException | DataFileException e) {
      throw new StartException(String.valueOf(e.getMessage()), e);
    }
  }

  /** The whole of a main method. The service's threads run on until a signal drains it. */
  public void runAsMain(String... arguments) {
    run(arguments, calls -> 0);
  }

  /**
   * The same for a role that takes emergency calls, which it practises on before it starts.
   *
   * @param rehearsalKeys see {@link Rehearsal#run}
   */
  public void runAsMain(String[] arguments, String rehearsalKeys) {
    run(arguments, calls -> calls == 0 ? 0 : Rehearsal.run(this, rehearsalKeys, calls));
  }

  private void run(String[] arguments, IntUnaryOperator warmUp) {
    if (arguments.length == 1 && arguments[0].matches("-h|--help")) {
      System.out.println(usage());
      return;
    }
    try {
      Settings<S> settings = settingsFrom(arguments);
      int rehearsed = warmUp.applyAsInt(settings.common().warmUp());
      Service service = startQuietly(settings);
      service.announce(rehearsed == 0 ? "" : ", warmed up on " + rehearsed + " calls");
      Runtime.getRuntime().addShutdownHook(new Thread(service::drain, name + "-drain"));
    } catch (StartException e) {
      System.err.println(e.getMessage());
      System.exit(BAD_USAGE);
    }
  }

  private Settings<S> settingsFrom(String[] arguments) {
    if (arguments.length == 0) {
      return SettingsFile.parse("", Path.of(name + ".yaml"), Map.of(), this::read);
    }
    String[] option = arguments.length == 1 ? arguments[0].split("=", 2) : arguments;
    if (option.length != 2 || !option[0].equals("--config")) {
      throw new StartException("Not understood: " + String.join(" ", arguments) + "\n" + usage());
    }
    try {
      return read(Path.of(option[1]));
    } catch (InvalidPathException e) {
      throw new StartException("Not a file name: " + e.getMessage(), e);
    }
  }

  private String usage() {
    return "Usage: mayday "
        + name
        + " [--config FILE]\n"
        + "Runs in the foreground, with the settings in FILE (YAML or JSON) or with the defaults.";
  }
}
