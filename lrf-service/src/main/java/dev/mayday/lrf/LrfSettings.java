package dev.mayday.lrf;

import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.routing.RoutingSettings;
import dev.mayday.service.RoutingKeys;
import dev.mayday.service.Setting;
import dev.mayday.sip.message.Uri;
import java.time.Duration;
import java.util.List;

/**
 * The LRF's own settings.
 *
 * @param locationLifetime of a reference or key whose call's end is never seen
 * @param positionLifetime of a position that was put for a user
 * @param ecscfs who else to ask about a call when its own E-CSCF no longer answers
 * @param subscriptionLifetime asked for in each subscription to a call
 */
public record LrfSettings(
    Convey convey,
    Duration locationLifetime,
    Duration positionLifetime,
    List<KeyRange> referenceKeys,
    List<Uri> ecscfs,
    Duration subscriptionLifetime,
    EmergencyIdentifiers identifiers,
    RoutingSettings routing) {

  /** How a 300 carries the caller's location (TS 24.229 5.12.2, items 5 and 6). */
  public enum Convey {
    REFERENCE,
    VALUE,
    EXTERNAL_BODY,
    NONE
  }

  static LrfSettings read(Setting settings) {
    return new LrfSettings(
        settings.get("convey").or("reference").choice(Convey.class),
        settings.get("location-lifetime").or("1h").duration(),
        settings.get("position-lifetime").or("1h").duration(),
        KeyRange.readAll(settings.get("reference-keys"), settings.get("callback-prefix")),
        settings.get("ecscfs").list(Setting::sipUri),
        settings.get("subscription-lifetime").or("60s").duration(),
        RoutingKeys.identifiers(settings.get("identifiers")),
        RoutingKeys.read(settings));
  }
}
