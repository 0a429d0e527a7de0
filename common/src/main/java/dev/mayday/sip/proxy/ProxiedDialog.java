package dev.mayday.sip.proxy;

import dev.mayday.sip.message.CSeq;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.NextHop;
import java.util.List;

/**
 * What a proxy must know of a dialog to release it (TS 24.229 5.2.8.1.2): how to speak to each side
 * in the other's name. The two legs may name the dialog differently, as they do under privacy.
 */
public record ProxiedDialog(Leg toCaller, Leg toCallee) {

  /**
   * A request to one side, as that side expects it.
   *
   * @param routes from this proxy onwards
   * @param cseq of the last request that went this way; 0 if none has
   */
  public record Leg(
      String callId,
      String from,
      String to,
      Uri target,
      List<String> routes,
      NextHop nextHop,
      long cseq) {

    /** An ACK has the last sequence number, and any other request the next. */
    public Editor<SipRequest> request(String method) {
      long number = method.equals(Method.ACK) ? cseq : cseq + 1;
      return SipRequest.of(method, target)
          .addAll(HeaderName.ROUTE, routes)
          .add(HeaderName.FROM, from)
          .add(HeaderName.TO, to)
          .add(HeaderName.CALL_ID, callId)
          .add(HeaderName.CSEQ, new CSeq(number, method).toString());
    }

    private Leg after(long number) {
      return new Leg(callId, from, to, target, routes, nextHop, Math.max(cseq, number));
    }

    private Leg movedTo(Uri contact) {
      NextHop hop =
          routes.isEmpty() && nextHop instanceof NextHop.Named && contact.isSip()
              ? new NextHop.Named(nextHop.listener(), contact)
              : nextHop;
      return new Leg(callId, from, to, contact, routes, hop, cseq);
    }
  }

  Leg legTo(Side recipient) {
    return recipient == Side.CALLER ? toCaller : toCallee;
  }

  /** The dialog after one side has sent a request, or a 2xx, as it was received here. */
  public ProxiedDialog after(Side sender, SipMessage message) {
    Leg back = legTo(sender);
    Leg onward = legTo(sender.other());
    String method = message.cseq().method();
    NameAddress contact = message.address(HeaderName.CONTACT);
    if (contact != null && (method.equals(Method.INVITE) || method.equals(Method.UPDATE))) {
      back = back.movedTo(contact.uri());
    }
    if (message instanceof SipRequest) {
      onward = onward.after(message.cseq().number());
    }
    return sender == Side.CALLER
        ? new ProxiedDialog(back, onward)
        : new ProxiedDialog(onward, back);
  }
}
