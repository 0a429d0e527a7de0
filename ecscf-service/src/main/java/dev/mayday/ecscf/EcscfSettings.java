package dev.mayday.ecscf;

import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.routing.RoutingSettings;
import dev.mayday.service.RoutingKeys;
import dev.mayday.service.Setting;
import dev.mayday.sip.message.Uri;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The operator's policy for an E-CSCF.
 *
 * @param lrfs with none, the E-CSCF chooses PSAPs itself, by {@code routing}
 * @param pstnGateway the BGCF or MGCF
 * @param callbackPrefix null for no non-dialable callback number
 * @param explain whether a caller who asks is told why the call went where it did
 */
public record EcscfSettings(
    List<Uri> lrfs,
    EmergencyIdentifiers identifiers,
    Duration lrfTimeout,
    Duration psapTimeout,
    @Nullable Uri pstnGateway,
    boolean insertLocation,
    boolean allowPrivacy,
    @Nullable String callbackPrefix,
    String emergencyNumber,
    boolean explain,
    RoutingSettings routing) {

  static EcscfSettings read(Setting file) {
    EcscfSettings settings =
        new EcscfSettings(
            file.get("lrfs").list(Setting::sipUri),
            RoutingKeys.identifiers(file.get("identifiers")),
            file.get("lrf-timeout").or("2s").duration(),
            file.get("psap-timeout").or("2s").duration(),
            file.get("pstn-gateway").optional(Setting::sipUri),
            file.get("insert-location").or("true").flag(),
            file.get("allow-privacy").or("false").flag(),
            file.get("callback-prefix").optional(EcscfSettings::number),
            number(file.get("emergency-number").or("112")),
            file.get("explain").or("true").flag(),
            RoutingKeys.read(file));
    if (settings.pstnGateway == null && Uri.of(settings.routing.defaultPsap()).isTel()) {
      throw file.get("default-psap").problem("is a telephone number, so pstn-gateway must be set");
    }
    return settings;
  }

  private static String number(Setting number) {
    if (!number.text().matches("\\+?[0-9]{1,15}")) {
      throw number.expected("digits, such as \"911\"");
    }
    return number.text();
  }

  /** Whether there are routing keys that the LRFs make idle. */
  boolean hasUnusedRouting() {
    return !lrfs.isEmpty()
        && !(routing.boundaries().isEmpty()
            && routing.civic().isEmpty()
            && routing.cells() == null
            && routing.accessPoints() == null
            && routing.locationServers().isEmpty()
            && routing.lis() == null);
  }
}
