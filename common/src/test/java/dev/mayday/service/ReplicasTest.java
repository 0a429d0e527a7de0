package dev.mayday.service;

import static dev.mayday.testing.ScriptedPeer.fromCaller;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Messages;
import dev.mayday.testing.Ports;
import dev.mayday.testing.ScriptedPeer;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The group is localhost, which leads to the sibling alone. */
class ReplicasTest {
  private final int port = Ports.free();
  @AutoClose private final ScriptedPeer caller = ScriptedPeer.start();
  @AutoClose private final ScriptedPeer callee = ScriptedPeer.start();
  @AutoClose private final Service neighbour = start("sip: {t1: 250ms}");
  @AutoClose private final Service carrier = replica("127.0.0.2");
  @AutoClose private final Service sibling = replica("127.0.0.1");

  @Test
  void aDialogStaysWithItsReplicaAndMovesToASiblingWhenThatIsGone() {
    caller.send(
        Messages.request("INVITE", callee.uri("psap"))
            .set(HeaderName.ROUTE, "<sip:127.0.0.2:" + port + ";lr>")
            .set(HeaderName.CONTACT, caller.contact()),
        sip(neighbour));
    SipRequest invite = callee.expect("INVITE");
    assertThat(invite.firstValue(HeaderName.RECORD_ROUTE))
        .endsWith("@localhost:%d;replica=127.0.0.2:%d;lr>".formatted(port, port));
    callee.reply(invite, 200);
    SipResponse answer = caller.expect(200);

    caller.send(fromCaller("INFO", 2, answer), sip(neighbour));
    SipRequest info = callee.expect("INFO");
    assertThat(callee.senderOf(info)).isEqualTo(sip(carrier));
    callee.reply(info, 200);
    caller.expect(200);

    carrier.close();
    SipRequest sent = caller.send(fromCaller("BYE", 3, answer), sip(neighbour));
    SipRequest bye = callee.expect("BYE");
    assertThat(callee.senderOf(bye)).isEqualTo(sip(sibling));
    callee.reply(bye, 200);
    assertThat(caller.expectFinal(sent).status()).isEqualTo(200);
  }

  private Service replica(String host) {
    return start(
        "secret: s\nsip: {listen: '%s:%d', group: 'localhost:%d'}".formatted(host, port, port));
  }

  private static Service start(String yaml) {
    return Exchange.ROLE.start(yaml, Path.of("a.yaml"));
  }

  private static InetSocketAddress sip(Service service) {
    return service.listener(Service.CORE).bound(Protocol.UDP);
  }
}
