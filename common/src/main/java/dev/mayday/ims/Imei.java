package dev.mayday.ims;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.Syntax;
import org.jspecify.annotations.Nullable;

/**
 * A phone's equipment identity, as its instance ID gives it (RFC 7254, RFC 7255).
 *
 * @param digits all fifteen as they were sent; the last is usually 0 and not the check digit
 */
public record Imei(String digits) {
  private static final String PREFIX = "urn:gsma:imei:";
  private static final int LENGTH = 15;

  public Imei {
    if (!isImei(digits)) {
      throw new IllegalArgumentException("An IMEI has 15 digits: " + digits);
    }
  }

  /** The IMEI in the {@code +sip.instance} of the message's Contact, or null. */
  public static @Nullable Imei of(SipMessage message) {
    String contact = message.firstValue(HeaderName.CONTACT);
    String instance = contact == null ? null : Parameters.after(contact).get("+sip.instance");
    return instance == null ? null : parse(instance);
  }

  /** Reads the URN, with or without its angle brackets; null if it is any other instance ID. */
  public static @Nullable Imei parse(String instance) {
    String urn = Parameters.before(instance.replace("<", "").replace(">", ""));
    if (!urn.regionMatches(true, 0, PREFIX, 0, PREFIX.length())) {
      return null;
    }
    String digits = urn.substring(PREFIX.length()).replace("-", "");
    return isImei(digits) ? new Imei(digits) : null;
  }

  private static boolean isImei(String digits) {
    return digits.length() == LENGTH && Syntax.number(digits) >= 0;
  }

  public String lastDigits(int count) {
    return digits.substring(LENGTH - count);
  }

  /** The URN: {@code urn:gsma:imei:35000000-123456-0}. */
  @Override
  public String toString() {
    return PREFIX + digits.substring(0, 8) + "-" + digits.substring(8, 14) + "-" + lastDigits(1);
  }
}
