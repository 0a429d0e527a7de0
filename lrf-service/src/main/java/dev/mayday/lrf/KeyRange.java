package dev.mayday.lrf;

import dev.mayday.service.Setting;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive reference keys (ESQKs), all with the same number of digits.
 *
 * @param before the part of a key's URI before its digits: {@code tel:+}
 * @param after the part after them: {@code @lab.test}
 * @param psap the only PSAP that they are used for
 */
public record KeyRange(
    String before, long first, int width, String after, int count, @Nullable Uri psap) {
  private static final int MOST_KEYS = 1_000_000;
  private static final Pattern NUMBER = Pattern.compile("(?:tel:)?(\\+?)([\\d ().-]+)(;\\S+)?");
  private static final Pattern SIP = Pattern.compile("(sips?:[^@\\d]*)(\\d+)(@\\S+)");

  static List<KeyRange> readAll(Setting pools, Setting callbackPrefix) {
    String prefix = callbackPrefix.optional(KeyRange::prefix);
    List<KeyRange> ranges = new ArrayList<>();
    return pools.list(
        pool -> {
          KeyRange range = read(pool);
          // TS 24.229 5.12.2 item 4: a PSAP must not take a key for a caller with no credentials.
          if (prefix != null && range.hasKeyBeginningWith(prefix)) {
            throw pool.get("first").problem("no key may begin with the callback-prefix " + prefix);
          }
          if (ranges.stream().anyMatch(range::overlaps)) {
            throw pool.get("first").problem("these keys overlap those of an earlier pool");
          }
          ranges.add(range);
          return range;
        });
  }

  /** What a PSAP asks for on the Le interface. */
  String digits(int index) {
    String digits = Long.toString(first + index);
    return "0".repeat(width - digits.length()) + digits;
  }

  /** The index of a key, or -1 if it is not one of these. */
  int indexOf(String digits) {
    long index = digits.length() == width ? Long.parseLong(digits) - first : -1;
    return index >= 0 && index < count ? (int) index : -1;
  }

  /** RFC 3966: a number that is not global needs a context, which is this network. */
  String uri(int index, String network) {
    boolean local = before.equals("tel:") && after.isEmpty();
    return before + digits(index) + (local ? ";phone-context=" + network : after);
  }

  /** Whether these keys may go with a request that is redirected to these PSAPs. */
  boolean suits(List<Uri> psaps) {
    if (psap != null && !psap.addressOfRecord().equals(psaps.get(0).addressOfRecord())) {
      return false;
    }
    if (!before.startsWith("tel:")) {
      // TS 24.229 5.12.2 item 4: only a number survives the way into the PSTN.
      for (Uri each : psaps) {
        if (each.isTel() || "phone".equalsIgnoreCase(each.parameters().get("user"))) {
          return false;
        }
      }
    }
    return true;
  }

  private static KeyRange read(Setting pool) {
    Setting first = pool.get("first");
    int count = pool.get("count").integer(1, MOST_KEYS);
    Uri psap = pool.get("psap").optional(Setting::sipOrTelUri);
    Matcher sip = SIP.matcher(first.text());
    Matcher key = sip.matches() ? sip : NUMBER.matcher(first.text());
    String digits = key.matches() ? key.group(2).replaceAll("\\D", "") : "";
    if (digits.isEmpty()
        || digits.length() > 15
        || (sip.matches() && Uri.parse(first.text()) == null)) {
      throw first.expected("a number of up to 15 digits, or a SIP URI whose user part ends in one");
    }
    if (Long.toString(Long.parseLong(digits) + count - 1).length() > digits.length()) {
      throw pool.get("count").problem("the last key would have more digits than the first");
    }
    String before = (sip.matches() ? "" : "tel:") + key.group(1);
    String after = key.group(3) == null ? "" : key.group(3);
    return new KeyRange(before, Long.parseLong(digits), digits.length(), after, count, psap);
  }

  private static String prefix(Setting prefix) {
    if (!prefix.text().matches("\\+?\\d+")) {
      throw prefix.expected("digits, such as \"911\"");
    }
    return prefix.text().replace("+", "");
  }

  private boolean hasKeyBeginningWith(String prefix) {
    int length = prefix.length();
    return length <= width
        && digits(0).substring(0, length).compareTo(prefix) <= 0
        && digits(count - 1).substring(0, length).compareTo(prefix) >= 0;
  }

  private boolean overlaps(KeyRange other) {
    return width == other.width && first < other.first + other.count && other.first < first + count;
  }
}
