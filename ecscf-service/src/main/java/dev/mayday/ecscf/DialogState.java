package dev.mayday.ecscf;

import dev.mayday.location.XmlWriter;
import dev.mayday.service.LiveCall;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.proxy.ProxiedDialog;
import java.util.Collection;
import java.util.Locale;

/**
 * A call as the dialog event package tells of it (RFC 4235 4), from the caller's side. It is one
 * dialog however many PSAPs are tried, so that a subscriber never takes a fail-over for its end.
 *
 * @param psapTag empty until the call is answered
 * @param cause of its end, as RFC 4235 4.1.2 names it; empty where it is not known
 * @param code of the response that refused it, or 0
 */
record DialogState(
    String callId, String callerTag, String psapTag, Phase phase, String cause, int code) {
  static final String MEDIA_TYPE = "application/dialog-info+xml";

  enum Phase {
    PROCEEDING,
    CONFIRMED,
    TERMINATED
  }

  static DialogState proceeding(SipRequest invite) {
    return new DialogState(invite.callId(), invite.fromTag(), "", Phase.PROCEEDING, "", 0);
  }

  static DialogState confirmed(LiveCall call) {
    return confirmed(call.dialog());
  }

  static DialogState confirmed(ProxiedDialog dialog) {
    ProxiedDialog.Leg back = dialog.toCaller();
    String callerTag = NameAddress.tagOf(back.to());
    return new DialogState(
        back.callId(), callerTag, NameAddress.tagOf(back.from()), Phase.CONFIRMED, "", 0);
  }

  DialogState terminated(String why, int status) {
    return new DialogState(callId, callerTag, psapTag, Phase.TERMINATED, why, status);
  }

  boolean isTerminated() {
    return phase == Phase.TERMINATED;
  }

  /** A BYE may be for an early dialog, or for a second answer to a forked INVITE. */
  boolean hasTagsOf(DialogState other) {
    return callerTag.equals(other.callerTag) && psapTag.equals(other.psapTag);
  }

  static byte[] document(
      String entity, long version, boolean full, Collection<DialogState> dialogs) {
    XmlWriter xml =
        new XmlWriter()
            .start("dialog-info")
            .attribute("xmlns", "urn:ietf:params:xml:ns:dialog-info")
            .attribute("version", Long.toString(version))
            .attribute("state", full ? "full" : "partial")
            .attribute("entity", entity);
    dialogs.forEach(dialog -> dialog.writeTo(xml));
    return xml.toBytes();
  }

  private void writeTo(XmlWriter xml) {
    xml.start("dialog")
        .attribute("id", callId)
        .attribute("call-id", callId)
        .attribute("local-tag", callerTag);
    if (!psapTag.isEmpty()) {
      xml.attribute("remote-tag", psapTag);
    }
    xml.attribute("direction", "initiator").start("state");
    if (!cause.isEmpty()) {
      xml.attribute("event", cause);
    }
    if (code != 0) {
      xml.attribute("code", Integer.toString(code));
    }
    xml.text(phase.name().toLowerCase(Locale.ROOT)).end().end();
  }
}
