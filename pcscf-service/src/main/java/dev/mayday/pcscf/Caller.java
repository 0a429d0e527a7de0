package dev.mayday.pcscf;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a request, as far as the P-CSCF can vouch for it.
 *
 * @param registration the one that the request is made under; null for an unregistered caller
 */
record Caller(Association association, @Nullable Registration registration) {

  /** A phone that holds both kinds of registration uses the one that suits the request. */
  static Caller of(
      SipRequest request, boolean emergency, Association association, Bindings bindings) {
    if (bindings.isEmpty()) {
      return new Caller(association, null);
    }
    List<NameAddress> named = preferredIn(request);
    named.addAll(request.addresses(HeaderName.FROM));
    Registration suited = bindings.choose(emergency, named);
    return new Caller(association, suited != null ? suited : bindings.choose(!emergency, named));
  }

  /** 5.2.10.4 step 3: a phone's own P-Asserted-Identity counts only as its preference. */
  private static List<NameAddress> preferredIn(SipRequest request) {
    List<NameAddress> preferred = request.addresses(HeaderName.P_PREFERRED_IDENTITY);
    return preferred.isEmpty() ? request.addresses(HeaderName.P_ASSERTED_IDENTITY) : preferred;
  }

  /**
   * The request inside the trust domain, with no Route of the phone's. An unregistered caller's
   * preferred identity stays, and none is asserted (5.2.10.2 step 3).
   */
  Editor<SipRequest> vouchFor(SipRequest request) {
    Editor<SipRequest> editor = TrustBoundary.fromPhone(request).remove(HeaderName.ROUTE);
    if (registration == null) {
      return editor;
    }
    return editor
        .remove(HeaderName.P_PREFERRED_IDENTITY)
        .addAll(
            HeaderName.P_ASSERTED_IDENTITY,
            registration.identities().asserted(preferredIn(request)));
  }
}
