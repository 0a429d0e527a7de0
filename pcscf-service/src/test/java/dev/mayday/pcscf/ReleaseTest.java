package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.SOS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.pcscf.Network.Call;
import dev.mayday.sip.message.SipRequest;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** TS 24.229 4.1 and 5.2.8.1: the P-CSCF ends a call itself. */
class ReleaseTest {
  @RegisterExtension final Network net = new Network();

  @BeforeEach
  void start() {
    net.start();
  }

  @Test
  void anAnsweredCallIsReleasedWithAByeToEachSide() {
    Call call = net.call(net.invite(SOS));
    net.forwarded(call.fromCaller("INFO", 7));
    JsonObject listed = new JsonArray(net.get("/calls")).getJsonObject(0);
    assertThat(listed.getString("callId")).isEqualTo(call.invite().callId());
    assertThat(listed.getString("service")).isEqualTo(SOS);
    assertThat(net.get("/metrics")).contains("mayday_calls_active 1");

    assertThat(net.http("DELETE", "/calls/" + call.invite().callId()).statusCode()).isEqualTo(204);
    SipRequest toCallee = net.ecscf.expect("BYE");
    assertThat(toCallee.cseq().number()).isGreaterThan(7);
    assertThat(toCallee.from()).isEqualTo(call.invite().from());
    assertThat(net.phone.expect("BYE").from()).isEqualTo(call.received().to());
    assertThat(new JsonArray(net.get("/calls"))).isEmpty();
  }

  @Test
  void aRingingCallIsReleasedWithACancel() {
    SipRequest invite = net.forwarded(net.invite(SOS));
    net.ecscf.reply(invite, 180);
    net.phone.expect(180);
    assertThat(net.http("DELETE", "/calls/" + invite.callId()).statusCode()).isEqualTo(204);
    net.ecscf.expect("CANCEL");
    net.phone.expect(480);
    assertThat(net.sibling.history()).isEmpty();
  }

  @Test
  void aCallThatHasEndedLeavesNoRecord() {
    Call call = net.call(net.invite(SOS));
    net.ecscf.send(call.fromCallee("BYE", 1), net.core);
    net.phone.expect("BYE");
    net.settle();
    assertThat(net.get("/metrics")).contains("mayday_calls_active 0");
    assertThat(net.http("DELETE", "/calls/" + call.invite().callId()).statusCode()).isEqualTo(404);
  }
}
