package dev.mayday.location;

import dev.mayday.location.CellId.Radio;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One value of P-Access-Network-Info (RFC 7315, TS 24.229 7.2A.4).
 *
 * @param accessType as it was sent: {@code 3GPP-E-UTRAN-FDD}
 * @param cell null also where the identity is malformed
 * @param accessPoint a WLAN's i-wlan-node-id, or the identifier of a fixed line
 */
public record AccessNetwork(
    String accessType,
    @Nullable CellId cell,
    @Nullable String accessPoint,
    boolean networkProvided) {
  private static final List<String> ACCESS_POINTS =
      List.of("i-wlan-node-id", "dsl-location", "eth-location", "fiber-location", "gstn-location");

  /** NR's identity in a private network ends in the network's own, of 11 digits. */
  private static final int NID_DIGITS = 11;

  /** Those of a message. What the network provided comes before what the phone says. */
  public static List<AccessNetwork> of(SipMessage message) {
    return parse(message.values(HeaderName.P_ACCESS_NETWORK_INFO));
  }

  /** As {@link #of}, from the header's values. */
  public static List<AccessNetwork> parse(List<String> values) {
    List<AccessNetwork> networks = new ArrayList<>(values.size());
    int provided = 0;
    for (String value : values) {
      AccessNetwork network = parse(value);
      networks.add(network.networkProvided ? provided++ : networks.size(), network);
    }
    return networks;
  }

  public static AccessNetwork parse(String value) {
    String type = Parameters.before(value);
    Parameters parameters = Parameters.after(value);
    CellId cell = cell(type, parameters);
    String accessPoint = cell == null ? accessPoint(parameters) : null;
    return new AccessNetwork(type, cell, accessPoint, parameters.has("network-provided"));
  }

  private static @Nullable CellId cell(String type, Parameters parameters) {
    String id = parameters.get("utran-cell-id-3gpp");
    if (id == null) {
      String cgi = parameters.get("cgi-3gpp");
      return cgi == null ? null : CellId.parse(Radio.GSM, cgi);
    }
    if (id.length() >= 20) {
      return CellId.parse(
          Radio.NR, id.length() > 21 ? id.substring(0, id.length() - NID_DIGITS) : id);
    }
    boolean utran = type.toUpperCase(Locale.ROOT).startsWith("3GPP-UTRAN");
    return CellId.parse(utran ? Radio.UMTS : Radio.LTE, id);
  }

  private static @Nullable String accessPoint(Parameters parameters) {
    for (String name : ACCESS_POINTS) {
      String id = parameters.get(name);
      if (id != null && !id.isEmpty()) {
        return id;
      }
    }
    return null;
  }
}
