package dev.mayday.service;

import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CivicAddress;
import dev.mayday.routing.RoutingSettings;
import dev.mayday.routing.RoutingSettings.Boundaries;
import dev.mayday.routing.RoutingSettings.CivicRule;
import dev.mayday.sip.message.HostPort;
import java.util.Map;

/** Reads the keys that say what an emergency is, and where it goes. */
public final class RoutingKeys {
  private RoutingKeys() {}

  /** The routing keys at the top of an LRF's or E-CSCF's file. */
  public static RoutingSettings read(Setting settings) {
    return new RoutingSettings(
        settings.get("default-psap").or(RoutingSettings.DEFAULT_PSAP).sipOrTelUri().toString(),
        settings.get("boundaries").list(RoutingKeys::boundaries),
        settings.get("civic").list(RoutingKeys::civicRule),
        settings.get("cells").optional(Setting::file),
        settings.get("access-points").optional(Setting::file),
        settings.get("location-servers").list(RoutingKeys::locationServer),
        settings.get("lis").optional(Setting::httpUrl),
        settings
            .get("location-timeout")
            .orElse(RoutingSettings.DEFAULT_LOCATION_TIMEOUT, Setting::duration));
  }

  /** The value of an {@code identifiers} key. */
  public static EmergencyIdentifiers identifiers(Setting identifiers) {
    return identifiers.orElse(
        EmergencyIdentifiers.DEFAULT,
        all -> new EmergencyIdentifiers(all.map(service -> service.as(ServiceUrn::of))));
  }

  private static Boundaries boundaries(Setting entry) {
    if (!entry.isSection()) {
      return new Boundaries(entry.file(), null, null, null);
    }
    return new Boundaries(
        entry.get("file").file(),
        entry.get("uri").optional(Setting::text),
        entry.get("name").optional(Setting::text),
        entry.get("service").optional(Setting::text));
  }

  private static CivicRule civicRule(Setting rule) {
    Setting match = rule.get("match");
    Map<String, String> fields = match.map(Setting::text);
    if (fields.isEmpty()) {
      throw match.problem("needs at least one field, such as {country: AT}");
    }
    return new CivicRule(
        match.read(all -> new CivicAddress(fields)),
        rule.get("uri").sipOrTelUri().toString(),
        rule.get("service").or(RoutingSettings.DEFAULT_SERVICE).as(ServiceUrn::of).toString());
  }

  /** One entry of a {@code location-servers} key. */
  public static String locationServer(Setting host) {
    if (HostPort.parse(host.text()) == null) {
      throw host.expected("a host, with or without a port");
    }
    return host.text();
  }
}
