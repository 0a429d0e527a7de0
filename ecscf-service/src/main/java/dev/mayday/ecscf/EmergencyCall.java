package dev.mayday.ecscf;

import dev.mayday.ims.Imei;
import dev.mayday.ims.PrivateDialog;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An emergency request from its arrival to its final response. Nothing keeps it beyond that. */
final class EmergencyCall {
  private static final int IMEI_DIGITS_IN_CALLBACK = 7;

  private final Forwarding forwarding;
  private final ServiceUrn service;
  private final EcscfSettings settings;
  private final long arrivedNanos = System.nanoTime();
  private final Explanation explanation = new Explanation(this);
  private final Charging charging = new Charging();
  private @Nullable PrivateDialog privacy;
  private Redirection redirection = Redirection.NONE;
  private int status;

  EmergencyCall(Forwarding forwarding, ServiceUrn service, EcscfSettings settings) {
    this.forwarding = forwarding;
    this.service = service;
    this.settings = settings;
  }

  Forwarding forwarding() {
    return forwarding;
  }

  SipRequest request() {
    return forwarding.request();
  }

  ServiceUrn service() {
    return service;
  }

  /** Whether it begins a call, as against a MESSAGE, say. */
  boolean isInvite() {
    return request().is(Method.INVITE);
  }

  long elapsedNanos() {
    return System.nanoTime() - arrivedNanos;
  }

  Charging charging() {
    return charging;
  }

  Explanation explanation() {
    return explanation;
  }

  /** Whether the reasons go back in the final response. */
  boolean isExplained() {
    return settings.explain()
        && "yes".equalsIgnoreCase(request().header(HeaderName.MAYDAY_EXPLAIN));
  }

  /** Null unless the caller is hidden from the PSAP. */
  @Nullable PrivateDialog privacy() {
    return privacy;
  }

  void hideIn(PrivateDialog dialog) {
    privacy = dialog;
  }

  Redirection redirection() {
    return redirection;
  }

  void redirectedBy(Redirection received) {
    redirection = received;
  }

  /** What takes the place of the caller's asserted identities; empty where nothing does. */
  List<String> substituteIdentity() {
    if (privacy != null) {
      return List.of();
    }
    if (!redirection.referenceKey().isEmpty()) {
      return redirection.referenceKey(); // TS 24.229 5.11.3 c
    }
    String prefix = settings.callbackPrefix();
    Imei imei = prefix == null || request().has(HeaderName.P_ASSERTED_IDENTITY) ? null : imei();
    return imei == null
        ? List.of()
        : List.of("<tel:" + prefix + imei.lastDigits(IMEI_DIGITS_IN_CALLBACK) + ">");
  }

  /** A standalone request has no Contact, but its preferred identity is the equipment's. */
  private @Nullable Imei imei() {
    Imei instance = Imei.of(request());
    NameAddress preferred = request().address(HeaderName.P_PREFERRED_IDENTITY);
    return instance != null || preferred == null
        ? instance
        : Imei.parse(preferred.uri().toString());
  }

  /** Unless it has its answer, the caller gets the last PSAP's, or 480 if no PSAP responded. */
  void conclude(Outcome outcome) {
    if (outcome instanceof Outcome.Answered answered) {
      status = answered.response().status();
    } else if (outcome instanceof Outcome.Stopped stopped) {
      refuse(stopped.response());
    } else if (outcome instanceof Outcome.Exhausted exhausted) {
      refuse(exhausted.last() != null ? exhausted.last() : request().response(480).build());
    } else {
      status = forwarding.transaction().isCancelled() ? 487 : 480;
    }
  }

  private void refuse(SipResponse refusal) {
    status = refusal.status();
    forwarding.relay(isExplained() ? explanation.addTo(refusal) : refusal);
  }

  /** Of the final response. */
  int status() {
    return status;
  }
}
