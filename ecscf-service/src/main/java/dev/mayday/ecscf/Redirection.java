package dev.mayday.ecscf;

import dev.mayday.routing.Decision;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a request is to go, and with what: the content of an LRF's 3xx (TS 24.229 5.11.3).
 *
 * @param referenceKey the values of its P-Asserted-Identity
 * @param locationUri from its message/external-body
 */
record Redirection(List<Uri> contacts, List<String> referenceKey, @Nullable String locationUri) {

  static final Redirection NONE = new Redirection(List.of(), List.of(), null);

  static Redirection of(SipResponse redirect) {
    List<Uri> contacts = new ArrayList<>(2);
    for (NameAddress contact : redirect.addresses(HeaderName.CONTACT)) {
      contacts.add(contact.uri());
    }
    return new Redirection(
        contacts,
        redirect.values(HeaderName.P_ASSERTED_IDENTITY),
        LocationInsertion.externalBodyOf(redirect));
  }

  static Redirection of(Decision decision) {
    return new Redirection(decision.psapUris(), List.of(), null);
  }

  /** The Contacts as they were written, and then the default. None is tried twice. */
  List<Psap> psapsThen(Uri defaultPsap) {
    List<Uri> all = new ArrayList<>(contacts);
    all.add(defaultPsap);
    Set<Uri> listed = new HashSet<>();
    List<Psap> psaps = new ArrayList<>(all.size());
    for (Uri contact : all) {
      Psap psap = Psap.at(contact);
      if (psap != null && listed.add(psap.uri())) {
        psaps.add(psap);
      }
    }
    return psaps;
  }
}
