package dev.mayday.ims;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.Syntax;
import org.jspecify.annotations.Nullable;

/** The value of P-Charging-Vector (RFC 7315 4.6). Parameters that it does not know are kept. */
public record ChargingVector(Parameters parameters) {
  private static final String ICID = "icid-value";
  private static final String ORIG_IOI = "orig-ioi";
  private static final String TERM_IOI = "term-ioi";

  /** A vector with a new, globally unique charging identifier. */
  public static ChargingVector create() {
    return new ChargingVector(Parameters.NONE.with(ICID, Identifiers.token()));
  }

  /** The message's vector, or null if it has none. */
  public static @Nullable ChargingVector of(SipMessage message) {
    String value = message.header(HeaderName.P_CHARGING_VECTOR);
    return value == null ? null : new ChargingVector(Parameters.of(value));
  }

  /** The message's vector, or a new one if it has none with a charging identifier. */
  public static ChargingVector ofOrNew(SipMessage message) {
    ChargingVector received = of(message);
    return received != null && received.parameters.has(ICID) ? received : create();
  }

  /** An inter-operator identifier of type 1, 2 or 3 (TS 24.229 7.2A.5.2.2). */
  public static String ioi(int type, String network) {
    return "Type " + type + " " + network;
  }

  public @Nullable String icid() {
    return parameters.get(ICID);
  }

  public @Nullable String origIoi() {
    return parameters.get(ORIG_IOI);
  }

  public @Nullable String termIoi() {
    return parameters.get(TERM_IOI);
  }

  public ChargingVector withOrigIoi(String ioi) {
    return with(ORIG_IOI, ioi);
  }

  public ChargingVector withTermIoi(String ioi) {
    return with(TERM_IOI, ioi);
  }

  public ChargingVector withoutIois() {
    return new ChargingVector(parameters.without(ORIG_IOI).without(TERM_IOI));
  }

  private ChargingVector with(String name, String value) {
    return new ChargingVector(
        parameters.with(name, Syntax.isToken(value) ? value : Syntax.quote(value)));
  }

  /** The header's value. */
  @Override
  public String toString() {
    return parameters.text().isEmpty() ? "" : parameters.text().substring(1).strip();
  }
}
