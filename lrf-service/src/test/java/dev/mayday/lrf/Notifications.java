package dev.mayday.lrf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.ScriptedPeer;
import java.net.InetSocketAddress;

/** A scripted E-CSCF's end of one subscription to a call. */
final class Notifications {
  final SipRequest subscribe;
  private final ScriptedPeer ecscf;
  private final InetSocketAddress lrf;
  private final String callId;
  private final SipResponse accepted;
  private int version;

  /** Waits for the SUBSCRIBE that is about this call, and accepts it. */
  Notifications(ScriptedPeer ecscf, RunningLrf lrf, SipResponse call) {
    this.ecscf = ecscf;
    this.lrf = lrf.sip;
    callId = call.callId();
    subscribe = expectSubscribe(ecscf, call);
    accepted =
        ecscf.reply(subscribe, ecscf.response(subscribe, 200).copy(HeaderName.EXPIRES, subscribe));
  }

  static SipRequest expectSubscribe(ScriptedPeer ecscf, SipResponse call) {
    return (SipRequest)
        ecscf.expect(
            "a SUBSCRIBE",
            message ->
                message instanceof SipRequest request
                    && request.is(Method.SUBSCRIBE)
                    && !request.isInDialog()
                    && request.header(HeaderName.EVENT).contains(call.callId()));
  }

  SipRequest expectRefresh() {
    return (SipRequest)
        ecscf.expect(
            "a refresh",
            message ->
                message instanceof SipRequest request
                    && request.isInDialog()
                    && request.callId().equals(subscribe.callId()));
  }

  /** Tells of one dialog, while the subscription goes on. */
  Notifications state(String dialog, String state) {
    return send("active", "partial", dialog(dialog, callId, state));
  }

  /** The call is over, and so is the subscription. */
  void end() {
    send("terminated;reason=noresource", "full", dialog("a", callId, "terminated"));
  }

  static String dialog(String id, String callId, String state) {
    return "<dialog id='%s' call-id='%s'><state>%s</state></dialog>".formatted(id, callId, state);
  }

  Notifications send(String subscriptionState, String extent, String dialogs) {
    String body =
        "<dialog-info xmlns='urn:ietf:params:xml:ns:dialog-info' version='%d' state='%s' entity='sip:e'>%s</dialog-info>"
            .formatted(version++, extent, dialogs);
    SipRequest notify =
        ecscf.send(
            ScriptedPeer.fromCallee(Method.NOTIFY, version, subscribe, accepted)
                .add(HeaderName.CONTACT, ecscf.contact())
                .add(HeaderName.EVENT, "dialog")
                .add(HeaderName.SUBSCRIPTION_STATE, subscriptionState)
                .body(DialogInfo.MEDIA_TYPE, body.getBytes(UTF_8)),
            lrf);
    assertThat(ecscf.expectFinal(notify).status()).isEqualTo(200);
    return this;
  }
}
