package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.pcscf.Network.receivedBy;
import static dev.mayday.sip.message.HeaderName.CONTACT;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.RECORD_ROUTE;
import static dev.mayday.sip.message.HeaderName.ROUTE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Ports;
import dev.mayday.testing.ScriptedPeer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Requests within a dialog, and who may send them. */
class DialogTest {
  @RegisterExtension final Network net = new Network();

  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void everyMethodPassesBothWaysOverThePhonesFlowWhateverItsContact(Protocol protocol) {
    net.start();
    var invite = net.invite(SOS).set(CONTACT, "<sip:127.0.0.9:9>");
    Call call = net.answer(net.phone.send(invite, net.access, protocol));
    net.phone.send(call.fromCaller("ACK", 1), net.access, protocol);
    assertThat(net.ecscf.expect("ACK").has(ROUTE)).isFalse();
    long cseq = 1;
    for (String method : "PRACK UPDATE INFO REFER MESSAGE OTHER INVITE".split(" ", -1)) {
      SipRequest up = net.phone.send(call.fromCaller(method, ++cseq), net.access, protocol);
      net.ecscf.reply(receivedBy(net.ecscf, up), 200);
      assertThat(net.phone.expectFinal(up).status()).isEqualTo(200);
      SipRequest down = net.ecscf.send(call.fromCallee(method, cseq), net.core);
      SipRequest arrived = receivedBy(net.phone, down);
      assertThat(net.phone.protocolOf(arrived)).isEqualTo(protocol);
      net.phone.reply(arrived, 200);
      assertThat(net.ecscf.expectFinal(down).status()).isEqualTo(200);
    }
  }

  @Test
  void aTargetRefreshToAGruuGetsThePhonesAddress() {
    net.start();
    net.register(ALICE);
    String gruu = ALICE + ";gr=urn:gsma:imei:35000000-123456-0";
    Call call = net.call(net.invite(SOS).set(CONTACT, "<" + gruu + ">"));
    net.ecscf.send(call.fromCallee("UPDATE", 1), net.core);
    assertThat(net.phone.expect("UPDATE").uri()).hasToString(net.phone.uri(""));
    net.ecscf.send(call.fromCallee("BYE", 2), net.core);
    assertThat(net.phone.expect("BYE").uri()).hasToString(gruu + ";sos");
  }

  @Test
  void aRequestWhoseEcscfIsGoneGoesThroughASibling() {
    net.start("sip: {listen: '127.0.0.1:%d', t1: 50ms}".formatted(net.core.getPort()));
    Call call = net.call(net.invite(SOS));
    net.ecscf.close();
    SipRequest bye = net.send(call.fromCaller("BYE", 2));
    net.sibling.reply(receivedBy(net.sibling, bye), 200);
    assertThat(net.phone.expectFinal(bye).status()).isEqualTo(200);
  }

  @Test
  void aMissingForgedOrOtherDialogsTokenGets403() {
    net.start();
    Call call = net.call(net.invite(SOS));
    Call other = net.call(net.invite(SOS));
    String route = call.received().header(RECORD_ROUTE);
    String forged =
        route.substring(0, 25) + (route.charAt(25) == 'A' ? 'B' : 'A') + route.substring(26);
    for (Editor<SipRequest> bye :
        List.of(
            call.fromCaller("BYE", 2).remove(ROUTE),
            call.fromCaller("BYE", 3).set(ROUTE, forged),
            call.fromCaller("BYE", 4).set(ROUTE, other.received().header(RECORD_ROUTE)),
            call.fromCallee("BYE", 5))) {
      assertThat(net.answerTo(bye).status()).isEqualTo(403);
    }
    assertThat(net.ecscf.history()).allMatch(it -> it.cseq().method().equals("INVITE"));
  }

  @Test
  void aTokenBorrowedByAnotherAddressGets403() {
    net.start();
    net.register(ALICE);
    Call call = net.call(net.invite(SOS));
    ScriptedPeer stranger = net.peer("127.0.0.2");
    SipRequest bye = stranger.send(call.fromCaller("BYE", 2), net.access);
    assertThat(stranger.expectFinal(bye).status()).isEqualTo(403);
  }

  @Test
  void aPhoneWhosePortHasChangedCanStillHangUp() {
    net.start();
    Call call = net.call(net.invite(SOS));
    SipRequest bye = net.peer("127.0.0.1").send(call.fromCaller("BYE", 2), net.access);
    assertThat(receivedBy(net.ecscf, bye).method()).isEqualTo("BYE");
  }

  @Test
  void aPhoneThatHasReconnectedIsReachedOverItsNewConnection() {
    net.start();
    var invite = net.invite(SOS).set(CONTACT, "<sip:127.0.0.9:" + Ports.free() + ">");
    Call call = net.answer(net.phone.send(invite, net.access, Protocol.TCP));
    net.phone.closeConnections();
    receivedBy(net.ecscf, net.phone.send(call.fromCaller("INFO", 2), net.access, Protocol.TCP));
    net.ecscf.send(call.fromCallee("BYE", 1), net.core);
    assertThat(net.phone.protocolOf(net.phone.expect("BYE"))).isEqualTo(Protocol.TCP);
  }

  @Test
  void aValidTokenLeadsOnlyToTheDialogsOtherSide() {
    net.start();
    Call call = net.call(net.invite(SOS));
    SipRequest info = call.fromCaller("INFO", 2).build().withUri(Uri.of(net.home.uri("x")));
    net.forwarded(info.edit());
    net.forwarded(call.fromCaller("INFO", 3).add(ROUTE, "<" + net.home.uri("") + ";lr>"));
    assertThat(net.home.history()).isEmpty();
  }

  @Test
  void requestsFollowACalleeThatHasMoved() {
    net.start();
    Call call = net.call(net.invite(SOS));
    SipRequest update =
        net.ecscf.send(call.fromCallee("UPDATE", 1).add(CONTACT, net.home.contact()), net.core);
    net.phone.reply(receivedBy(net.phone, update), 200);
    net.ecscf.expectFinal(update);
    net.send(call.fromCaller("BYE", 2).build().withUri(Uri.of(net.home.uri("peer"))).edit());
    assertThat(net.home.expect("BYE").callId()).isEqualTo(update.callId());
  }

  @Test
  void theCoreSideIsNoOpenRelay() {
    net.start(
        "sip: {listen: '127.0.0.1:%d', trusted: [127.0.0.1/32]}".formatted(net.core.getPort()));
    String path = net.register(ALICE).header(PATH);
    ScriptedPeer stranger = net.peer("127.0.0.2");
    SipRequest untrusted =
        stranger.send(net.invite(net.phone.uri("peer")).add(ROUTE, path), net.core);
    assertThat(stranger.expectFinal(untrusted).status()).isEqualTo(403);
    SipRequest pathless = net.home.send(net.invite(net.ecscf.uri("x")), net.core);
    assertThat(net.home.expectFinal(pathless).status()).isEqualTo(403);
  }
}
