package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.ALICES_TWINS;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.FROM;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_PREFERRED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static dev.mayday.sip.message.HeaderName.VIA;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Certificate;
import dev.mayday.testing.Messages;
import dev.mayday.testing.Ports;
import dev.mayday.testing.ScriptedPeer;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** TS 24.229 5.2.10.4 step 3: whose identity is asserted, and whose is not. */
class IdentityTest {
  @RegisterExtension final Network net = new Network();

  @Test
  void thePreferredIdentityOrElseTheDefaultOneIsAssertedWithItsTwin() {
    net.start();
    net.register(ALICE);
    Map.of(
            "\"Boss\" <sip:%77ork@LAB.test>", List.of("<sip:work@lab.test>", "<tel:+15550102>"),
            "tel:+1-555-0102", List.of("<tel:+15550102>", "<sip:work@lab.test>"),
            "<sip:work@lab.test>, <tel:+15550101>",
                List.of("<sip:work@lab.test>", "<tel:+15550101>"),
            "<sip:bob@lab.test>", ALICES_TWINS,
            "<broken", ALICES_TWINS)
        .forEach(
            (preferred, asserted) -> {
              SipRequest invite =
                  net.forwarded(net.invite(SOS).add(P_PREFERRED_IDENTITY, preferred));
              assertThat(invite.values(P_ASSERTED_IDENTITY)).isEqualTo(asserted);
              assertThat(invite.has(P_PREFERRED_IDENTITY)).isFalse();
            });
  }

  @Test
  void aNumbersTwinIsTheSipUriWithThatNumber() {
    List<NameAddress> all =
        List.of(ALICE, "<sip:+1-555@lab.test;user=phone>", "tel:+1555").stream()
            .map(NameAddress::parse)
            .toList();
    assertThat(new PublicIdentities(all).asserted(List.of(all.get(2))))
        .containsExactly("<tel:+1555>", "<sip:+1-555@lab.test;user=phone>");
  }

  @Test
  void twoUsersOnOnePhoneAreToldApart() {
    net.start();
    net.register(ALICE);
    net.register("sip:bob@lab.test");
    SipRequest invite = net.forwarded(net.invite(SOS).set(FROM, "<sip:bob@lab.test>;tag=1"));
    assertThat(invite.firstValue(P_ASSERTED_IDENTITY)).isEqualTo("<sip:bob@lab.test>");
  }

  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void aCallerAtAnotherAddressGetsNoIdentityByHeadersViaOrPath(Protocol protocol) {
    net.start();
    String path = net.register(ALICE).header(PATH);
    ScriptedPeer stranger = net.peer("127.0.0.2");
    for (String target : List.of(SOS, "sip:bob@lab.test")) {
      String via = "SIP/2.0/%s %s;branch=z9hG4bK%s;received=127.0.0.1;rport";
      SipRequest sent =
          net.invite(target)
              .push(VIA, via.formatted(protocol, net.phone.hostPort(), Identifiers.tag()))
              .set(FROM, "<" + ALICE + ">;tag=1")
              .add(ROUTE, path)
              .add(P_ASSERTED_IDENTITY, "<" + ALICE + ">")
              .add(P_PREFERRED_IDENTITY, "<" + ALICE + ">")
              .build();
      stranger.sendBytes(sent.toBytes(), net.access, protocol);
      if (target.equals(SOS)) {
        assertThat(receivedBy(net.ecscf, sent).has(P_ASSERTED_IDENTITY)).isFalse();
      } else {
        assertThat(stranger.expectFinal(sent).status()).isEqualTo(403);
      }
    }
  }

  @Test
  void anotherPhoneAtTheSameAddressIsAnotherCaller() {
    net.start();
    net.register(ALICE);
    SipRequest sent = net.peer("127.0.0.1").send(net.invite(SOS), net.access);
    assertThat(receivedBy(net.ecscf, sent).has(P_ASSERTED_IDENTITY)).isFalse();
  }

  @Test
  void overTlsAnIdentityBelongsToItsConnectionAlone(@TempDir Path folder) throws Exception {
    Certificate certificate = Certificate.forLoopback(folder);
    net.start(
        "access: {listen: '127.0.0.1:%d', tls: {listen: '127.0.0.1:%d', certificate: '%s', key: '%s'}}"
            .formatted(net.access.getPort(), Ports.free(), certificate.file(), certificate.key()));
    net.phone.useForTls(trusting(certificate).getSocketFactory());
    String path =
        net.grant(byTls(net.registerRequest(ALICE, net.phone.contact())), 600).header(PATH);

    Call call = net.answer(byTls(net.invite(SOS)));
    assertThat(call.invite().values(P_ASSERTED_IDENTITY)).isEqualTo(ALICES_TWINS);
    net.home.send(Messages.request("MESSAGE", net.phone.uri("peer")).add(ROUTE, path), net.core);
    assertThat(net.phone.protocolOf(net.phone.expect("MESSAGE"))).isEqualTo(Protocol.TLS);

    assertThat(net.forwarded(net.invite(SOS)).has(P_ASSERTED_IDENTITY)).isFalse();
    assertThat(net.answerTo(call.fromCaller("BYE", 2)).status()).isEqualTo(403);
    net.phone.closeConnections();
    assertThat(receivedBy(net.ecscf, byTls(net.invite(SOS))).has(P_ASSERTED_IDENTITY)).isFalse();
    assertThat(receivedBy(net.ecscf, byTls(call.fromCaller("BYE", 3))).method()).isEqualTo("BYE");
  }

  private SipRequest byTls(Editor<SipRequest> request) {
    return net.phone.send(request, net.tlsAccess(), Protocol.TLS);
  }

  private static SSLContext trusting(Certificate certificate) throws Exception {
    KeyStore anchors = KeyStore.getInstance(KeyStore.getDefaultType());
    anchors.load(null, null);
    try (InputStream pem = Files.newInputStream(certificate.file())) {
      anchors.setCertificateEntry(
          "pcscf", CertificateFactory.getInstance("X.509").generateCertificate(pem));
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(anchors);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }
}
