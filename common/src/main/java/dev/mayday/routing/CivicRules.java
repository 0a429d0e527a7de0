package dev.mayday.routing;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CivicAddress;
import dev.mayday.routing.RoutingSettings.CivicRule;
import dev.mayday.sip.message.Uri;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Chooses PSAPs by address. Letter case, spacing and Unicode's composition do not count. */
final class CivicRules {
  private record Rule(Map<String, String> fields, Match match) {}

  private final List<Rule> mostFieldsFirst;

  CivicRules(List<CivicRule> rules) {
    mostFieldsFirst =
        rules.stream()
            .map(CivicRules::rule)
            .sorted(Comparator.comparingInt(rule -> -rule.fields().size()))
            .toList();
  }

  void addMatches(ServiceUrn service, CivicAddress address, List<Match> matches) {
    Map<String, String> fields = null;
    for (Rule rule : mostFieldsFirst) {
      if (rule.match().service().equals(service)) {
        fields = fields == null ? plain(address) : fields;
        if (fields.entrySet().containsAll(rule.fields().entrySet())) {
          matches.add(rule.match());
        }
      }
    }
  }

  private static Rule rule(CivicRule rule) {
    ServiceUrn service = ServiceUrn.of(rule.service()).withoutTest();
    return new Rule(
        plain(rule.match()), new Match.ByAddress(rule.match(), service, Uri.of(rule.uri())));
  }

  private static Map<String, String> plain(CivicAddress address) {
    Map<String, String> fields = new HashMap<>();
    address.fields().forEach((name, value) -> fields.put(name, plain(value)));
    return fields;
  }

  private static String plain(String value) {
    String text = Normalizer.normalize(value, Normalizer.Form.NFKC).toUpperCase(Locale.ROOT);
    StringBuilder plain = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      if (!Character.isWhitespace(text.charAt(i))) {
        plain.append(text.charAt(i));
      }
    }
    return plain.toString();
  }
}
