package dev.mayday.ecscf;

import dev.mayday.ims.PrivateDialog;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.proxy.Target;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.NextHop;
import java.util.List;
import java.util.function.UnaryOperator;

/** What one PSAP is sent, made afresh from the caller's request (TS 24.229 5.11.3 a to e). */
record PsapTarget(EmergencyCall call, Psap psap, EcscfSettings settings, Listener listener)
    implements Target {

  @Override
  public NextHop nextHop() {
    return new NextHop.Named(listener, route());
  }

  /** Without a gateway, a SIP URI with user=phone names its own. */
  private Uri route() {
    Uri gateway = settings.pstnGateway();
    return gateway != null && psap.isInPstn() ? gateway : psap.uri();
  }

  @Override
  public SipRequest request() {
    PrivateDialog privacy = call.privacy();
    Editor<SipRequest> editor =
        privacy != null ? privacy.conceal(call.request()).edit() : withAllThatIsKnown();
    // Routes that the caller chose beyond this one would turn the PSAP's proxy into a relay.
    SipRequest request = editor.set(HeaderName.ROUTE, "<" + route().withFlag("lr") + ">").build();
    return psap.isInPstn() ? request.withUri(psap.uri()) : request;
  }

  private Editor<SipRequest> withAllThatIsKnown() {
    Editor<SipRequest> request =
        call.request()
            .edit()
            .remove(HeaderName.MAYDAY_EXPLAIN)
            .remove(HeaderName.MAYDAY_EXPLANATION);
    List<String> identity = call.substituteIdentity();
    if (!identity.isEmpty()) {
      request.set(HeaderName.P_ASSERTED_IDENTITY, identity);
    }
    if (settings.insertLocation()) {
      LocationInsertion.apply(call.redirection(), psap, call.request(), request);
    }
    return request;
  }

  @Override
  public UnaryOperator<SipResponse> responses() {
    PrivateDialog privacy = call.privacy();
    return new PsapResponses(
        settings.emergencyNumber(),
        privacy == null ? UnaryOperator.identity() : privacy.restoringResponsesTo(call.request()),
        call.isExplained() ? call.explanation() : null,
        call.charging());
  }

  @Override
  public byte[] note() {
    PrivateDialog privacy = call.privacy();
    return privacy == null ? Target.super.note() : privacy.toNote();
  }
}
