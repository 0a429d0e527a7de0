package dev.mayday.lab.phone;

import dev.mayday.ims.AlternativeService;
import dev.mayday.lab.media.Sdp;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;

/** Writes a phone's requests as TS 24.229 5.1.6.8 says. */
final class Requests {
  private static final Header ALLOW =
      Header.of(HeaderName.ALLOW, "INVITE, ACK, CANCEL, BYE, UPDATE, INFO, MESSAGE, OPTIONS");
  private static final Header ACCEPT =
      Header.of(HeaderName.ACCEPT, MediaType.SDP + ", " + AlternativeService.MEDIA_TYPE);

  private final Uri address;
  private final Header route;
  private final Sdp sdp;
  private final Body offer;

  Requests(Uri address, Uri pcscf, Sdp sdp) {
    this.address = address;
    this.route = Header.of(HeaderName.ROUTE, "<" + pcscf + ">");
    this.sdp = sdp;
    this.offer = sdp.offer(1);
  }

  Sdp sdp() {
    return sdp;
  }

  SipRequest invite(Dialling dialling, String callId) {
    Editor<SipRequest> invite =
        initial(Method.INVITE, dialling, callId)
            .add(HeaderName.CONTACT, dialling.identity().contact(address, dialling))
            .add(ALLOW)
            .add(ACCEPT);
    return describe(invite, dialling, offer);
  }

  SipRequest message(Dialling dialling, String callId, String text) {
    Body body = Body.of("text/plain;charset=UTF-8", text);
    return describe(initial(Method.MESSAGE, dialling, callId), dialling, body);
  }

  private Editor<SipRequest> initial(String method, Dialling dialling, String callId) {
    Identity identity = dialling.identity();
    Editor<SipRequest> request =
        SipRequest.of(method, dialling.target())
            .add(route)
            .addAll(HeaderName.ROUTE, identity.routes(dialling))
            .add(HeaderName.FROM, identity.from(dialling) + ";tag=" + Identifiers.tag())
            .add(HeaderName.TO, "<" + dialling.target() + ">")
            .add(HeaderName.CALL_ID, callId)
            .add(HeaderName.CSEQ, "1 " + method)
            .add(HeaderName.P_PREFERRED_IDENTITY, identity.preferred());
    return dialling.asksWhy() ? request.add(HeaderName.MAYDAY_EXPLAIN, "yes") : request;
  }

  /** Finishes any request with what the phone says of its place and its wish for privacy. */
  static SipRequest describe(Editor<SipRequest> request, Dialling dialling, Body body) {
    if (dialling.accessNetwork() != null) {
      request.set(HeaderName.P_ACCESS_NETWORK_INFO, dialling.accessNetwork());
    }
    if (dialling.isPrivate()) {
      request.add(HeaderName.PRIVACY, "id");
    }
    if (dialling.location() == null) {
      body.setOn(request);
    } else {
      dialling.location().convey(request, body);
    }
    return request.build();
  }
}
