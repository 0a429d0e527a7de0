package dev.mayday.pcscf;

import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Uri;
import dev.mayday.store.RecordReader;
import dev.mayday.store.RecordWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the 200 to a REGISTER binds to an association (TS 24.229 5.2.2.1).
 *
 * @param addressOfRecord from To; it may be a temporary identity that is never asserted
 * @param domain the user's home network
 * @param path this P-CSCF's value in Path
 * @param flow the way to the phone, as text
 * @param expires in milliseconds since 1970
 */
record Registration(
    String addressOfRecord,
    Uri contact,
    String domain,
    PublicIdentities identities,
    List<String> serviceRoute,
    String path,
    String flow,
    long expires,
    @Nullable RegEventDialog subscription) {

  /** TS 24.229 5.1.6.2, 7.2A.13. */
  static boolean isEmergency(Uri contact) {
    return contact.parameters().has("sos");
  }

  boolean isEmergency() {
    return isEmergency(contact);
  }

  /** Registrars rewrite a contact's parameters, so only {@code sos} tells two apart. */
  static boolean isSameContact(Uri one, Uri other) {
    return one.addressOfRecord().equals(other.addressOfRecord())
        && isEmergency(one) == isEmergency(other);
  }

  /** Whether the other is a refresh of this one: an association has one of each kind a user. */
  boolean isRenewedBy(Registration other) {
    return addressOfRecord.equals(other.addressOfRecord) && isEmergency() == other.isEmergency();
  }

  Registration with(PublicIdentities others) {
    return new Registration(
        addressOfRecord, contact, domain, others, serviceRoute, path, flow, expires, subscription);
  }

  Registration with(@Nullable RegEventDialog other) {
    return new Registration(
        addressOfRecord, contact, domain, identities, serviceRoute, path, flow, expires, other);
  }

  boolean isWatchedBy(String callId) {
    return subscription != null && subscription.callId().equals(callId);
  }

  Registration unwatched() {
    return with((RegEventDialog) null);
  }

  void writeTo(RecordWriter record) {
    record
        .text(addressOfRecord)
        .text(contact.toString())
        .text(domain)
        .list(identities.all(), (writer, identity) -> writer.text(identity.toString()))
        .list(serviceRoute, RecordWriter::text)
        .text(path)
        .text(flow)
        .number(expires)
        .flag(subscription != null);
    if (subscription != null) {
      subscription.writeTo(record);
    }
  }

  static Registration read(RecordReader record) {
    return new Registration(
        record.text(),
        Uri.of(record.text()),
        record.text(),
        new PublicIdentities(record.list(Registration::readIdentity)),
        record.list(RecordReader::text),
        record.text(),
        record.text(),
        record.number(),
        record.flag() ? RegEventDialog.read(record) : null);
  }

  private static NameAddress readIdentity(RecordReader record) {
    NameAddress identity = NameAddress.parse(record.text());
    if (identity == null) {
      throw new IllegalArgumentException("An identity in the record is damaged");
    }
    return identity;
  }
}
