package dev.mayday.pcscf;

import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.P_ASSOCIATED_URI;
import static dev.mayday.sip.message.HeaderName.SERVICE_ROUTE;
import static dev.mayday.sip.message.HeaderName.TO;

import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.service.SettingsFile;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Messages;
import dev.mayday.testing.Ports;
import dev.mayday.testing.ScriptedPeer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real P-CSCF between a scripted phone, two scripted E-CSCFs and a scripted home network. */
final class Network implements AfterEachCallback {
  static final String ALICE = "sip:alice@lab.test";
  static final String ROAMER = "sip:roamer@visited.test";
  static final String SOS = "urn:service:sos";
  static final List<String> ALICES_TWINS = List.of("<" + ALICE + ">", "<tel:+15550101>");

  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private final List<ScriptedPeer> peers = new ArrayList<>();
  final ScriptedPeer phone = peer("127.0.0.1");
  final ScriptedPeer ecscf = peer("127.0.0.1");
  final ScriptedPeer sibling = peer("127.0.0.1");
  final ScriptedPeer home = peer("127.0.0.1");
  final InetSocketAddress access =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free());
  final InetSocketAddress core =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free());
  Service pcscf;

  /** An answered call: the INVITE as the callee got it, and the 200 as sent and as received. */
  record Call(SipRequest invite, SipResponse sent, SipResponse received) {
    Editor<SipRequest> fromCaller(String method, long cseq) {
      return ScriptedPeer.fromCaller(method, cseq, received);
    }

    Editor<SipRequest> fromCallee(String method, long cseq) {
      return ScriptedPeer.fromCallee(method, cseq, invite, sent);
    }
  }

  ScriptedPeer peer(String host) {
    peers.add(ScriptedPeer.start(host));
    return peers.get(peers.size() - 1);
  }

  /** Starts, or starts again. A given line takes the place of the usual one with its key. */
  void start(String... lines) {
    close();
    List<String> all = new ArrayList<>(List.of(lines));
    for (String usual : usualLines()) {
      String key = usual.substring(0, usual.indexOf(':') + 1);
      if (all.stream().noneMatch(line -> line.startsWith(key))) {
        all.add(usual);
      }
    }
    String yaml = String.join("\n", all);
    Role.Settings<PcscfSettings> settings =
        SettingsFile.parse(yaml, Path.of("pcscf.yaml"), Map.of(), Pcscf.ROLE::read);
    pcscf = Pcscf.ROLE.start(settings);
  }

  private List<String> usualLines() {
    return List.of(
        "access: {listen: '127.0.0.1:%d'}".formatted(access.getPort()),
        "sip: {listen: '127.0.0.1:%d'}".formatted(core.getPort()),
        "http: {listen: '127.0.0.1:0'}",
        "secret: the same for every start",
        "ecscfs: ['%s', '%s']".formatted(ecscf.uri(""), sibling.uri("")),
        "ecscf-timeout: 30s",
        "home-networks: {lab.test: '%1$s', visited.test: '%1$s'}".formatted(home.uri("")));
  }

  Editor<SipRequest> invite(String target) {
    return Messages.request("INVITE", target).add(CONTACT, phone.contact());
  }

  /** Sends from the phone by UDP. */
  SipRequest send(Editor<SipRequest> request) {
    return phone.send(request, access);
  }

  SipResponse answerTo(Editor<SipRequest> request) {
    return phone.expectFinal(send(request));
  }

  /** The request as the first E-CSCF gets it. */
  SipRequest forwarded(Editor<SipRequest> request) {
    return receivedBy(ecscf, send(request));
  }

  static SipRequest receivedBy(ScriptedPeer peer, SipRequest sent) {
    return (SipRequest)
        peer.expect(
            "the " + sent.method(),
            it ->
                it instanceof SipRequest
                    && it.callId().equals(sent.callId())
                    && it.cseq().equals(sent.cseq()));
  }

  Call call(Editor<SipRequest> invite) {
    return answer(send(invite));
  }

  /** The first E-CSCF answers an INVITE that the phone has sent. */
  Call answer(SipRequest sent) {
    SipRequest invite = receivedBy(ecscf, sent);
    return new Call(invite, ecscf.reply(invite, 200), phone.expectFinal(sent));
  }

  Editor<SipRequest> registerRequest(String user, String contact) {
    return Messages.request("REGISTER", "sip:" + user.substring(user.indexOf('@') + 1))
        .set(TO, "<" + user + ">")
        .add(CONTACT, contact);
  }

  String sosContact() {
    return "<" + phone.uri("peer") + ";sos>";
  }

  /** Registers the phone by UDP, and gives the 200 as it got it. */
  SipResponse register(String user) {
    return register(user, phone.contact(), 600);
  }

  SipResponse register(String user, String contact, int seconds) {
    return grant(send(registerRequest(user, contact)), seconds);
  }

  SipResponse grant(SipRequest sent, int seconds) {
    SipRequest register = receivedBy(home, sent);
    home.reply(
        register,
        register
            .response(200)
            .copy(PATH, register)
            .add(CONTACT, register.header(CONTACT) + ";expires=" + seconds)
            .add(P_ASSOCIATED_URI, register.to() + ", <tel:+15550101>")
            .add(P_ASSOCIATED_URI, "<sip:work@lab.test>, <tel:+15550102>")
            .add(SERVICE_ROUTE, "<" + home.uri("orig") + ";lr>"));
    return phone.expectFinal(sent);
  }

  /** Returns once the P-CSCF has dealt with all that the phone sent before. */
  void settle() {
    answerTo(Messages.request("OPTIONS", "sip:127.0.0.1:" + access.getPort()));
  }

  InetSocketAddress tlsAccess() {
    return pcscf.listener(Service.ACCESS).bound(Protocol.TLS);
  }

  HttpResponse<String> http(String method, String path) {
    URI uri = URI.create("http://127.0.0.1:" + pcscf.httpPort() + path);
    try {
      return HTTP.send(
          HttpRequest.newBuilder(uri).method(method, HttpRequest.BodyPublishers.noBody()).build(),
          HttpResponse.BodyHandlers.ofString());
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  String get(String path) {
    return http("GET", path).body();
  }

  private void close() {
    if (pcscf != null) {
      pcscf.close();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    close();
    peers.forEach(ScriptedPeer::close);
  }
}
