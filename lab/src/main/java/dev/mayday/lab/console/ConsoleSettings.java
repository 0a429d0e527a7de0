package dev.mayday.lab.console;

import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.service.HttpSettings;
import dev.mayday.service.Setting;
import dev.mayday.service.SettingsFile;
import dev.mayday.service.StartException;
import dev.mayday.sip.message.HostPort;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What console.yaml says.
 *
 * @param memory the bytes that captured calls may take
 * @param callsPerSecond how many new calls are kept in a second
 * @param map the settings of the LRF, or of an E-CSCF without one, whose areas and cells are shown
 * @param pcscf where calls from the page go
 * @param hold how long such a call lasts unless someone hangs up
 * @param callers the users that the page can call as, by the names that it shows
 * @param metrics the HTTP addresses of each service, by its name in the standard
 */
public record ConsoleSettings(
    HttpSettings http,
    HostPort hep,
    long memory,
    int callsPerSecond,
    @Nullable Path map,
    HostPort pcscf,
    Duration hold,
    Map<String, Subscriber> callers,
    Simulator psaps,
    Map<String, List<URI>> metrics) {

  /** The PSAP simulator's HTTP side. */
  public record Simulator(URI url, @Nullable String token) {
    @Override
    public String toString() {
      return url.toString();
    }
  }

  /**
   * Reads and checks a file.
   *
   * @throws StartException with the file, the line and the cause
   */
  public static ConsoleSettings read(Path file) {
    return SettingsFile.read(file, ConsoleSettings::read);
  }

  static ConsoleSettings read(Setting root) {
    Setting psaps = root.get("psap-simulator");
    return new ConsoleSettings(
        HttpSettings.read(root.get("http"), 8112),
        root.get("hep").or("127.0.0.1:9060").address(),
        (long) root.get("memory-mib").or("32").integer(2, 65_536) << 20,
        root.get("calls-per-second").or("50").integer(1, 10_000),
        root.get("map").optional(Setting::file),
        root.get("pcscf").or("127.0.0.1:5060").address(),
        root.get("hold").or("30s").duration(),
        root.get("callers")
            .map(user -> Subscriber.of(user.get("user").text(), user.get("password").text())),
        new Simulator(
            psaps.get("url").or("http://127.0.0.1:9190").httpUrl(),
            psaps.get("token").optional(Setting::text)),
        metrics(root.get("metrics")));
  }

  private static Map<String, List<URI>> metrics(Setting section) {
    Map<String, List<URI>> metrics = new LinkedHashMap<>();
    int port = 9160;
    for (String service : List.of("pcscf", "ecscf", "lrf")) {
      List<URI> urls = section.get(service).or("http://127.0.0.1:" + port).list(Setting::httpUrl);
      if (!urls.isEmpty()) {
        metrics.put(PartyNames.title(service), urls);
      }
      port += 10;
    }
    return metrics;
  }
}
