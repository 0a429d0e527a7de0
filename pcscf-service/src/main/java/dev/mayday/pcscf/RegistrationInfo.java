package dev.mayday.pcscf;

import dev.mayday.location.Xml;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** What a registrar reports in the reg event (RFC 3680 5). */
record RegistrationInfo(List<Entry> entries) {
  static final String MEDIA_TYPE = "application/reginfo+xml";

  /** The state of one address of record, with its contacts that are active and that have ended. */
  record Entry(Uri identity, boolean terminated, List<Uri> active, List<Uri> ended) {}

  static RegistrationInfo read(byte[] document) throws XMLStreamException {
    return Xml.read(
        document,
        xml -> {
          List<Entry> entries = new ArrayList<>();
          while (Xml.nextChild(xml)) {
            Uri identity = Uri.parse(attribute(xml, "aor"));
            if (Xml.name(xml).equals("registration") && identity != null) {
              entries.add(readEntry(xml, identity));
            } else {
              Xml.skip(xml);
            }
          }
          return new RegistrationInfo(entries);
        });
  }

  private static Entry readEntry(XMLStreamReader xml, Uri identity) throws XMLStreamException {
    boolean terminated = isTerminated(xml);
    List<Uri> active = new ArrayList<>();
    List<Uri> ended = new ArrayList<>();
    while (Xml.nextChild(xml)) {
      List<Uri> contacts = isTerminated(xml) ? ended : active;
      Uri contact = readContact(xml);
      if (contact != null) {
        contacts.add(contact);
      }
    }
    return new Entry(identity, terminated, active, ended);
  }

  private static @Nullable Uri readContact(XMLStreamReader xml) throws XMLStreamException {
    Uri contact = null;
    while (Xml.nextChild(xml)) {
      if (Xml.name(xml).equals("uri")) {
        contact = Uri.parse(Xml.text(xml));
      } else {
        Xml.skip(xml);
      }
    }
    return contact;
  }

  private static boolean isTerminated(XMLStreamReader xml) {
    return attribute(xml, "state").equals("terminated");
  }

  private static String attribute(XMLStreamReader xml, String name) {
    String value = xml.getAttributeValue(null, name);
    return value == null ? "" : value.strip();
  }

  /**
   * TS 24.229 5.2.4 and 5.2.5.2: the identities that are bound to this contact now. One that the
   * document does not mention stays as it was, unless the identity that was subscribed to has
   * ended: its implicit registration set goes with it, which not every registrar spells out.
   */
  PublicIdentities applyTo(PublicIdentities before, Uri contact, Uri subscribedTo) {
    PublicIdentities identities = before;
    PublicIdentities confirmed = new PublicIdentities(List.of());
    for (Entry entry : entries) {
      if (!entry.terminated() && holds(entry.active(), contact)) {
        identities = identities.with(entry.identity());
        confirmed = confirmed.with(entry.identity());
      } else if (entry.terminated() || holds(entry.ended(), contact)) {
        identities = identities.without(entry.identity());
      }
    }
    boolean setEnded = before.find(subscribedTo) != null && identities.find(subscribedTo) == null;
    return setEnded ? confirmed : identities;
  }

  private static boolean holds(List<Uri> contacts, Uri contact) {
    return contacts.stream().anyMatch(other -> Registration.isSameContact(other, contact));
  }
}
