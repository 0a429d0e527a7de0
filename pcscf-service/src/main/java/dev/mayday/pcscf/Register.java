package dev.mayday.pcscf;

import dev.mayday.pcscf.PcscfMetrics.RegistrationEvent;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A phone's REGISTER, and what a 200 to it means for the phone's bindings (RFC 3261 10.2.4).
 *
 * @param user the URI in To
 */
record Register(SipRequest request, Uri user, String domain, String path, String flow) {
  /** RFC 3261 10.2.1.1. */
  private static final long USUAL_SECONDS = 3600;

  /** A REGISTER with no Contact only asks, and so binds nothing. */
  Bindings apply(Bindings before, SipResponse ok, long now, Consumer<RegistrationEvent> events) {
    if (request.lists(HeaderName.CONTACT, "*")) {
      events.accept(RegistrationEvent.REMOVED);
      return before.without(it -> isUsers(it) && grantedTo(it.contact(), ok) <= 0);
    }
    Bindings bindings = before;
    for (NameAddress contact : request.addresses(HeaderName.CONTACT)) {
      long seconds = secondsFor(contact, ok);
      if (seconds == 0) {
        events.accept(RegistrationEvent.REMOVED);
        bindings =
            bindings.without(
                it -> isUsers(it) && Registration.isSameContact(it.contact(), contact.uri()));
        continue;
      }
      Registration made = registration(contact.uri(), ok, now + seconds * 1000);
      Registration renewed = before.first(made::isRenewedBy);
      RegistrationEvent kind =
          made.isEmergency() ? RegistrationEvent.EMERGENCY : RegistrationEvent.ORDINARY;
      events.accept(renewed == null ? kind : RegistrationEvent.REFRESHED);
      bindings = bindings.with(renewed == null ? made : made.with(renewed.subscription()));
    }
    return bindings;
  }

  /** The ordinary registration that this REGISTER made or refreshed, or null. */
  @Nullable Registration ordinaryIn(Bindings bindings) {
    List<NameAddress> contacts = request.addresses(HeaderName.CONTACT);
    return bindings.first(
        it ->
            isUsers(it)
                && !it.isEmergency()
                && contacts.stream().anyMatch(contact -> contact.uri().equals(it.contact())));
  }

  private boolean isUsers(Registration registration) {
    return registration.addressOfRecord().equals(user.addressOfRecord());
  }

  private Registration registration(Uri contact, SipResponse ok, long expires) {
    // A plain registrar sends neither P-Associated-URI nor Service-Route.
    List<NameAddress> associated = ok.addresses(HeaderName.P_ASSOCIATED_URI);
    Uri bare = user.withoutHeaders().with(user.parameters().without("transport"));
    return new Registration(
        user.addressOfRecord(),
        contact,
        domain,
        new PublicIdentities(associated.isEmpty() ? List.of(NameAddress.of(bare)) : associated),
        ok.values(HeaderName.SERVICE_ROUTE),
        path,
        flow,
        expires,
        null);
  }

  /** What the registrar granted. One that rewrites contacts leaves only Expires, or the request. */
  private long secondsFor(NameAddress contact, SipResponse ok) {
    long asked = expiryOf(contact, request);
    if (asked == 0) {
      return 0;
    }
    long granted = grantedTo(contact.uri(), ok);
    if (granted < 0) {
      granted = ok.number(HeaderName.EXPIRES);
    }
    return granted >= 0 ? granted : asked >= 0 ? asked : USUAL_SECONDS;
  }

  private static long grantedTo(Uri contact, SipResponse ok) {
    long granted = -1;
    for (NameAddress listed : ok.addresses(HeaderName.CONTACT)) {
      if (Registration.isSameContact(listed.uri(), contact)) {
        granted = Math.max(granted, expiryOf(listed, ok));
      }
    }
    return granted;
  }

  /** In seconds; -1 where the message does not say. */
  private static long expiryOf(NameAddress contact, SipMessage message) {
    String own = contact.parameters().get("expires");
    return own != null ? Syntax.number(own) : message.number(HeaderName.EXPIRES);
  }
}
