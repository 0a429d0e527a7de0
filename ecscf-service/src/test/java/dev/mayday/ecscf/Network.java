package dev.mayday.ecscf;

import static dev.mayday.sip.message.HeaderName.ACCEPT;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.EVENT;
import static dev.mayday.sip.message.HeaderName.EXPIRES;
import static dev.mayday.sip.message.HeaderName.P_CHARGING_VECTOR;
import static dev.mayday.sip.message.HeaderName.RECORD_ROUTE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.mime.MediaType;
import dev.mayday.service.Service;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Messages;
import dev.mayday.testing.ScriptedPeer;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** An E-CSCF among neighbours that the test plays. */
abstract class Network {
  static final String SOS = "urn:service:sos";
  static final String OFFER =
      "v=0\r\no=- 1 7 IN IP4 0.0.0.0\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 4000 RTP/AVP 0\r\n";

  @TempDir Path folder;
  final ScriptedPeer pcscf = ScriptedPeer.start();
  final ScriptedPeer lrf = ScriptedPeer.start();
  final ScriptedPeer psap = ScriptedPeer.start();
  final ScriptedPeer otherPsap = ScriptedPeer.start();
  final ScriptedPeer defaultPsap = ScriptedPeer.start();
  private final List<AutoCloseable> running =
      new ArrayList<>(List.of(pcscf, lrf, psap, otherPsap, defaultPsap));

  /** The replica that the test talks to. */
  Service service;

  InetSocketAddress ecscf;

  /** An answered call's first messages, as the caller and the PSAP saw them. */
  record Call(SipRequest sent, SipResponse answer, SipRequest atPsap, SipResponse psapsAnswer) {
    Editor<SipRequest> fromCaller(String method, long cseq) {
      return ScriptedPeer.fromCaller(method, cseq, answer).pop(HeaderName.ROUTE);
    }

    Editor<SipRequest> fromPsap(String method, long cseq) {
      return ScriptedPeer.fromCallee(method, cseq, atPsap, psapsAnswer);
    }
  }

  @AfterEach
  void stopAll() throws Exception {
    for (int i = running.size() - 1; i >= 0; i--) {
      running.get(i).close();
    }
  }

  <T extends AutoCloseable> T closing(T resource) {
    running.add(resource);
    return resource;
  }

  /** Time-outs are long unless a test sets them, so that a loaded machine causes no fail-over. */
  Service start(String... settings) {
    List<String> lines = new ArrayList<>(List.of(settings));
    for (String usual :
        List.of(
            "sip: {listen: '127.0.0.1:0'}",
            "http: {listen: '127.0.0.1:0'}",
            "lrfs: ['" + lrf.uri("") + "']",
            "default-psap: " + defaultPsap.uri("default"),
            "lrf-timeout: 30s",
            "psap-timeout: 30s")) {
      String key = usual.substring(0, usual.indexOf(':') + 1);
      if (lines.stream().noneMatch(line -> line.startsWith(key))) {
        lines.add(usual);
      }
    }
    return use(closing(Ecscf.ROLE.start(String.join("\n", lines), folder.resolve("ecscf.yaml"))));
  }

  Service use(Service replica) {
    service = replica;
    ecscf = replica.listener(Service.CORE).bound(Protocol.UDP);
    return replica;
  }

  /** An emergency INVITE as a P-CSCF forwards it. */
  Editor<SipRequest> invite() {
    return request("INVITE", SOS).body(MediaType.SDP, OFFER.getBytes(UTF_8));
  }

  Editor<SipRequest> request(String method, String uri) {
    return Messages.request(method, uri)
        .add(HeaderName.ROUTE, "<sip:127.0.0.1:" + ecscf.getPort() + ";lr>")
        .add(RECORD_ROUTE, "<" + pcscf.uri("flow") + ";lr>")
        .add(CONTACT, "<sip:phone@127.0.0.9:6000;sos>")
        .add(P_CHARGING_VECTOR, "icid-value=abc");
  }

  SipRequest send(Editor<SipRequest> request) {
    return pcscf.send(request, ecscf);
  }

  void sendAsItIs(ScriptedPeer sender, SipRequest request) {
    sender.sendBytes(request.toBytes(), ecscf, Protocol.UDP);
  }

  /** The LRF answers the request that it gets next with these Contacts. */
  SipRequest redirect(String method, String... contacts) {
    SipRequest query = lrf.expect(method);
    lrf.reply(query, redirection(query, contacts));
    return query;
  }

  Editor<SipResponse> redirection(SipRequest query, String... contacts) {
    Editor<SipResponse> response = query.response(300);
    for (String contact : contacts) {
      response.add(CONTACT, "<" + contact + ">");
    }
    return response;
  }

  Call establish(Editor<SipRequest> invite) {
    SipRequest sent = send(invite);
    redirect("INVITE", psap.uri("north"));
    return answer(sent, psap.expect("INVITE"));
  }

  Call answer(SipRequest sent, SipRequest atPsap) {
    SipResponse psapsAnswer = psap.reply(atPsap, 200);
    Call call = new Call(sent, pcscf.expectFinal(sent), atPsap, psapsAnswer);
    assertThat(call.answer().status()).isEqualTo(200);
    send(call.fromCaller("ACK", 1));
    psap.expect("ACK");
    return call;
  }

  /** Sends a request from one side, answers it with 200 at the other, and gives what arrived. */
  SipRequest exchange(ScriptedPeer from, Editor<SipRequest> request, ScriptedPeer to) {
    SipRequest sent = from.send(request, ecscf);
    SipRequest arrived = to.expect(sent.method());
    to.reply(arrived, 200);
    assertThat(from.expectFinal(sent).status()).isEqualTo(200);
    return arrived;
  }

  Editor<SipRequest> subscription(String event) {
    return Messages.request("SUBSCRIBE", "sip:127.0.0.1:" + ecscf.getPort())
        .add(CONTACT, lrf.contact())
        .add(EVENT, event)
        .add(ACCEPT, DialogState.MEDIA_TYPE)
        .add(EXPIRES, "60");
  }

  static String eventFor(SipRequest invite) {
    return "dialog;call-id=\"" + invite.callId() + "\";to-tag=" + invite.fromTag();
  }

  SipRequest notification() {
    SipRequest notify = lrf.expect("NOTIFY");
    lrf.reply(notify, 200);
    return notify;
  }

  SipResponse subscribe(String event) {
    SipResponse accepted = lrf.expectFinal(lrf.send(subscription(event), ecscf));
    assertThat(accepted.status()).isEqualTo(200);
    return accepted;
  }

  /** Subscribes to an answered call, and takes the first NOTIFY. */
  SipResponse watch(Call call) {
    SipResponse accepted = subscribe(eventFor(call.sent()));
    assertThat(text(notification())).contains(">confirmed<");
    return accepted;
  }

  SipResponse refresh(SipResponse accepted, long cseq) {
    Editor<SipRequest> refresh = ScriptedPeer.fromCaller("SUBSCRIBE", cseq, accepted);
    return lrf.expectFinal(lrf.send(refresh.add(EVENT, "dialog").add(EXPIRES, "60"), ecscf));
  }

  /** The document of the next NOTIFY, which must say that the call is over. */
  String lastNotification() {
    SipRequest notify = notification();
    assertThat(notify.header(HeaderName.SUBSCRIPTION_STATE))
        .isEqualTo("terminated;reason=noresource");
    return text(notify);
  }

  int release(SipRequest invite) {
    return Http.send("DELETE", http() + "/calls/" + invite.callId(), "").statusCode();
  }

  String http() {
    return "http://127.0.0.1:" + service.httpPort();
  }

  void awaitMetric(double value, String name, String... labels) {
    Await.until(name + " is " + value, () -> Http.metric(http(), name, labels) == value);
  }

  static String text(SipMessage message) {
    return new String(message.body(), UTF_8);
  }
}
