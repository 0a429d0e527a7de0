package dev.mayday.lab.psap;

import dev.mayday.service.RoutingKeys;
import dev.mayday.service.Setting;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Uri;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The simulator's own keys.
 *
 * @param usual the behaviour of a PSAP that is not listed
 * @param rtp null for any port on the SIP address
 * @param rtpHost the host that SDP names; null for the one that SIP advertises
 * @param callbackRoute where a call back enters the caller's network
 */
public record PsapSettings(
    Map<String, Behaviour> psaps,
    Behaviour usual,
    Duration ring,
    Duration slow,
    Duration longestCall,
    int mostCalls,
    boolean logsCalls,
    @Nullable HostPort rtp,
    @Nullable String rtpHost,
    Lookups lookups,
    @Nullable Uri callbackRoute) {

  /**
   * How callers' locations are fetched.
   *
   * @param le the URL to which a reference key's digits are added
   */
  record Lookups(
      List<String> servers,
      @Nullable URI le,
      @Nullable String leToken,
      Duration refresh,
      int perSecond) {
    /** Without the token, so that it can be logged. */
    @Override
    public String toString() {
      return servers + " and " + le;
    }
  }

  static PsapSettings read(Setting root) {
    return new PsapSettings(
        root.get("psaps").orElse(Map.of(), all -> all.map(one -> one.choice(Behaviour.class))),
        root.get("behaviour").or("answer").choice(Behaviour.class),
        root.get("ring").or("0s").durationOrZero(),
        root.get("slow").or("3s").duration(),
        root.get("longest-call").or("1h").duration(),
        root.get("max-calls").or("200000").integer(1, 10_000_000),
        root.get("log-calls").or("false").flag(),
        root.get("rtp").get("listen").optional(Setting::address),
        root.get("rtp").get("advertise").optional(PsapSettings::host),
        new Lookups(
            root.get("location-servers").list(RoutingKeys::locationServer),
            root.get("le").get("url").optional(Setting::httpUrl),
            root.get("le").get("token").optional(Setting::text),
            root.get("location-refresh").or("5s").duration(),
            root.get("location-rate").or("100").integer(1, 100_000)),
        root.get("callback-route").optional(Setting::sipUri));
  }

  private static String host(Setting advertise) {
    HostPort address = HostPort.parse(advertise.text());
    if (address == null || address.port() != HostPort.NO_PORT) {
      throw advertise.expected("a host with no port");
    }
    return address.host();
  }
}
