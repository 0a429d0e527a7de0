package dev.mayday.pcscf;

import dev.mayday.service.Setting;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Uri;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The P-CSCF's own keys.
 *
 * @param homeNetworks the entry point of each domain, by its name in lower case
 * @param keepAlive how often a phone that offers keep-alives is asked to send one
 */
public record PcscfSettings(
    List<Uri> ecscfs,
    Duration ecscfTimeout,
    Map<String, Uri> homeNetworks,
    Duration keepAlive,
    EmergencyPolicy emergency) {
  private static final List<Uri> DEFAULT_ECSCFS = List.of(Uri.of("sip:127.0.0.1:5070"));

  static PcscfSettings read(Setting settings) {
    return new PcscfSettings(
        settings.get("ecscfs").orElse(DEFAULT_ECSCFS, all -> all.list(Setting::sipUri)),
        settings.get("ecscf-timeout").or("2s").duration(),
        homeNetworks(settings.get("home-networks")),
        settings.get("keep-alive").or("25s").duration(),
        EmergencyPolicy.read(settings.get("emergency")));
  }

  private static Map<String, Uri> homeNetworks(Setting setting) {
    Map<String, Uri> networks = new HashMap<>();
    setting
        .map(Setting::sipUri)
        .forEach(
            (domain, entryPoint) -> {
              HostPort name = HostPort.parse(domain);
              if (name == null || name.port() != HostPort.NO_PORT) {
                throw setting.problem("\"" + domain + "\" is not a domain name, such as lab.test");
              }
              networks.put(name.host().toLowerCase(Locale.ROOT), entryPoint);
            });
    return Map.copyOf(networks);
  }
}
