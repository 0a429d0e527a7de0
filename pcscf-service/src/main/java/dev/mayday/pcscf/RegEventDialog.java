package dev.mayday.pcscf;

import dev.mayday.sip.message.CSeq;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.store.RecordReader;
import dev.mayday.store.RecordWriter;
import java.util.Collections;
import java.util.List;

/**
 * The dialog of a subscription to the reg event. It is a value in the registration's record, and so
 * costs few bytes, outlasts a restart and ends with the registration.
 *
 * @param remoteTag empty until the notifier has been heard from
 * @param renewal when to refresh, in milliseconds since 1970
 */
record RegEventDialog(
    String callId,
    String localTag,
    String remoteTag,
    Uri identity,
    Uri target,
    List<String> routes,
    long cseq,
    long renewal) {

  static RegEventDialog begin(String callId, Uri identity) {
    return new RegEventDialog(callId, Identifiers.tag(), "", identity, identity, List.of(), 0, 0);
  }

  boolean isEstablished() {
    return !remoteTag.isEmpty();
  }

  /** RFC 6665 4.1.2.4: a 2xx or a NOTIFY, whichever comes first, establishes the dialog. */
  RegEventDialog after(SipMessage message) {
    String tag = remoteTag;
    List<String> routeSet = routes;
    if (!isEstablished()) {
      tag = message instanceof SipRequest ? message.fromTag() : message.toTag();
      routeSet = message.values(HeaderName.RECORD_ROUTE);
      if (!(message instanceof SipRequest)) {
        Collections.reverse(routeSet);
      }
    }
    NameAddress contact = message.address(HeaderName.CONTACT);
    Uri next = contact == null ? target : contact.uri();
    return new RegEventDialog(callId, localTag, tag, identity, next, routeSet, cseq, renewal);
  }

  RegEventDialog withNextSequence() {
    return new RegEventDialog(
        callId, localTag, remoteTag, identity, target, routes, cseq + 1, renewal);
  }

  RegEventDialog renewedAt(long time) {
    return new RegEventDialog(callId, localTag, remoteTag, identity, target, routes, cseq, time);
  }

  Editor<SipRequest> subscribe(Uri subscriber) {
    return SipRequest.of(Method.SUBSCRIBE, target)
        .addAll(HeaderName.ROUTE, routes)
        .add(HeaderName.FROM, "<" + subscriber + ">;tag=" + localTag)
        .add(HeaderName.TO, "<" + identity + ">" + (isEstablished() ? ";tag=" + remoteTag : ""))
        .add(HeaderName.CALL_ID, callId)
        .add(HeaderName.CSEQ, new CSeq(cseq, Method.SUBSCRIBE).toString());
  }

  void writeTo(RecordWriter record) {
    record
        .text(callId)
        .text(localTag)
        .text(remoteTag)
        .text(identity.toString())
        .text(target.toString())
        .list(routes, RecordWriter::text)
        .number(cseq)
        .number(renewal);
  }

  static RegEventDialog read(RecordReader record) {
    return new RegEventDialog(
        record.text(),
        record.text(),
        record.text(),
        Uri.of(record.text()),
        Uri.of(record.text()),
        record.list(RecordReader::text),
        record.number(),
        record.number());
  }
}
