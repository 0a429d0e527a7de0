package dev.mayday.lab.console;

import dev.mayday.lab.console.Transmission.Witness;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Names the columns of a ladder. HEP says which node saw a message, but not at which end it stood,
 * and a phone or a dead PSAP sends no HEP at all.
 */
final class PartyNames {
  static final String PHONE = "Phone";
  static final String PCSCF = "P-CSCF";
  static final String ECSCF = "E-CSCF";
  static final String LRF = "LRF";
  static final String PSAP = "PSAP";
  static final String HOME = "Home";

  private static final Map<String, String> TITLES =
      Map.of(
          "phone", PHONE, "pcscf", PCSCF, "ecscf", ECSCF, "lrf", LRF, "psap", PSAP, "home", HOME);

  private final Map<Integer, String> names = new HashMap<>();
  private final Map<String, List<Arrow>> seenBy = new LinkedHashMap<>();

  private PartyNames() {}

  /** By column. One that cannot be named is left out. */
  static Map<Integer, String> of(List<Arrow> arrows) {
    PartyNames naming = new PartyNames();
    for (Arrow arrow : arrows) {
      for (Witness witness : arrow.transmission().witnesses()) {
        if (witness.isNamed()) {
          naming.seenBy.computeIfAbsent(title(witness.name()), n -> new ArrayList<>()).add(arrow);
        }
      }
    }
    naming.seenBy.forEach(naming::nameTheCommonEnd);
    naming.seenBy.forEach(naming::nameTheOtherEnds);
    arrows.forEach(naming::nameByRole);
    return naming.names;
  }

  /** A node's name as the standard writes it. */
  static String title(String node) {
    return TITLES.getOrDefault(node, node);
  }

  /** A node with several neighbours is the one party in all that it saw. */
  private void nameTheCommonEnd(String name, List<Arrow> seen) {
    Set<Integer> common = new HashSet<>(List.of(seen.get(0).from(), seen.get(0).to()));
    seen.forEach(arrow -> common.retainAll(List.of(arrow.from(), arrow.to())));
    if (common.size() == 1) {
      names.putIfAbsent(common.iterator().next(), name);
    }
  }

  /** Otherwise it is the end with no name yet, and in doubt the one that serves. */
  private void nameTheOtherEnds(String name, List<Arrow> seen) {
    for (Arrow arrow : seen) {
      if (!name.equals(names.get(arrow.from())) && !name.equals(names.get(arrow.to()))) {
        boolean isReceiver = (arrow.status() == 0) != name.equals(PHONE);
        int likely = isReceiver ? arrow.to() : arrow.from();
        int other = isReceiver ? arrow.from() : arrow.to();
        names.putIfAbsent(names.containsKey(likely) ? other : likely, name);
      }
    }
  }

  private void nameByRole(Arrow arrow) {
    SipRequest request = arrow.opening();
    if (request == null) {
      return;
    }
    if (PCSCF.equals(names.get(arrow.to())) && request.values(HeaderName.VIA).size() == 1) {
      names.putIfAbsent(arrow.from(), request.is(Method.NOTIFY) ? HOME : PHONE);
    }
    String role = roleOfReceiver(names.getOrDefault(arrow.from(), ""), request);
    if (role != null) {
      names.putIfAbsent(arrow.to(), role);
    }
  }

  private @Nullable String roleOfReceiver(String sender, SipRequest request) {
    if (sender.equals(ECSCF)) {
      // TS 24.229 5.11.3: only the request to the LRF has a type 3 orig-ioi.
      String charging = request.header(HeaderName.P_CHARGING_VECTOR);
      return charging != null && charging.contains("Type 3") ? LRF : PSAP;
    }
    if (!sender.equals(PCSCF)) {
      return null;
    }
    if (CallSummary.serviceOf(request) != null) {
      return ECSCF;
    }
    return request.is(Method.SUBSCRIBE) || names.containsValue(PHONE) ? HOME : PHONE;
  }
}
