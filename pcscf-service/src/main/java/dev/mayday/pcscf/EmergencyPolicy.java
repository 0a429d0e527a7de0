package dev.mayday.pcscf;

import dev.mayday.ims.AlternativeService;
import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.AccessNetwork;
import dev.mayday.service.RoutingKeys;
import dev.mayday.service.Setting;
import dev.mayday.sip.message.SipRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code emergency} keys: what an emergency is, and which this network serves (TS 24.229
 * 5.2.10.5).
 *
 * @param refuseAccess prefixes of access types
 * @param refuseCells prefixes of cell identities
 */
public record EmergencyPolicy(
    EmergencyIdentifiers identifiers,
    boolean mapToUrn,
    Unregistered unregistered,
    boolean enabled,
    boolean acceptUrns,
    List<ServiceUrn> services,
    List<String> refuseAccess,
    List<String> refuseCells,
    String reason,
    AlternativeService.Form xml) {

  /** What becomes of an unregistered caller's emergency request (5.2.10.1). */
  public enum Unregistered {
    ALLOW,
    IGNORE
  }

  static EmergencyPolicy read(Setting emergency) {
    return new EmergencyPolicy(
        RoutingKeys.identifiers(emergency.get("identifiers")),
        emergency.get("map-to-urn").or("true").flag(),
        emergency.get("unregistered").or("allow").choice(Unregistered.class),
        emergency.get("enabled").or("true").flag(),
        emergency.get("accept-urns").or("true").flag(),
        emergency
            .get("services")
            .orElse(List.of(ServiceUrn.SOS), all -> all.list(each -> each.as(ServiceUrn::of))),
        emergency.get("refuse-access").list(each -> prefix(each, "[\\w.-]+", "IEEE-802.11")),
        emergency.get("refuse-cells").list(each -> prefix(each, "\\p{XDigit}+", "00102")),
        emergency.get("reason").or("Use another way to make this emergency call").text(),
        emergency.get("xml").or("text").choice(AlternativeService.Form.class));
  }

  /** An empty prefix would refuse every call, and one that is misspelt none. */
  private static String prefix(Setting setting, String pattern, String example) {
    if (!setting.text().matches(pattern)) {
      throw setting.expected("a prefix such as " + example);
    }
    return setting.text();
  }

  /** Why this request is not served, or null if it is. */
  @Nullable Refusal refusalOf(SipRequest request, ServiceUrn service) {
    if (!enabled) {
      return Refusal.DISABLED;
    }
    if (!acceptUrns && request.uri().scheme().equals("urn")) {
      return Refusal.URN;
    }
    if (!offers(service)) {
      return Refusal.SERVICE;
    }
    return refuseAccess.isEmpty() && refuseCells.isEmpty() ? null : refusalOfPlace(request);
  }

  private boolean offers(ServiceUrn service) {
    for (ServiceUrn offered : services) {
      if (offered.covers(service.withoutTest()) || offered.covers(service)) {
        return true;
      }
    }
    return false;
  }

  private @Nullable Refusal refusalOfPlace(SipRequest request) {
    for (AccessNetwork access : AccessNetwork.of(request)) {
      if (access.networkProvided()) {
        continue; // A phone cannot speak for the network, so this value is dropped.
      }
      if (beginsWithAny(access.accessType(), refuseAccess)) {
        return Refusal.ACCESS;
      }
      if (access.cell() != null && beginsWithAny(access.cell().toString(), refuseCells)) {
        return Refusal.CELL;
      }
    }
    return null;
  }

  private static boolean beginsWithAny(String text, List<String> prefixes) {
    for (String prefix : prefixes) {
      if (text.regionMatches(true, 0, prefix, 0, prefix.length())) {
        return true;
      }
    }
    return false;
  }
}
