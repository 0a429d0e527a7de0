package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.location.CellId;
import dev.mayday.location.Location;
import dev.mayday.location.Shape;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Await;
import dev.mayday.testing.ScriptedPeer;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a PSAP gets of a caller who asks for privacy, through the whole chain. */
class PrivateCallTest {
  private static final String CELL = "0010100010000101";
  private static final Dialling PRIVATE =
      Dialling.of("112").at(TestLab.HARBOUR).in(CellId.parse(CELL)).privately();

  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"reference", "value", "external-body"})
  void noByteOfTheDialogNamesOrPlacesTheCaller(String convey) {
    TestLab plan = TestLab.in(folder).patient().without("console", "psap");
    try (TestLab lab = plan.set("lrf", "convey: " + convey).start();
        ScriptedPeer psap = ScriptedPeer.start("127.0.0.1", lab.address("PSAP_SIP").port())) {
      Phone phone = lab.phone();
      Call call = phone.call(PRIVATE);
      SipRequest invite = psap.expect(Method.INVITE);
      assertThat(invite.firstValue(HeaderName.ROUTE)).contains("harbour@");
      SipResponse answer = psap.reply(invite, 200);
      psap.expect(Method.ACK);

      Future<SipResponse> moved = call.moveTo(Location.of(new Shape.Point(TestLab.AIRPORT), "GPS"));
      psap.reply(psap.expect(Method.UPDATE), 200);
      assertThat(Await.result(moved).status()).isEqualTo(200);
      long sequence = 1;
      for (String method : List.of(Method.INFO, Method.UPDATE, Method.BYE)) {
        Editor<SipRequest> request = ScriptedPeer.fromCallee(method, sequence++, invite, answer);
        assertThat(psap.expectFinal(psap.send(request, lab.socket("ECSCF_SIP"))).status())
            .isEqualTo(200);
      }
      Await.result(call.ended());

      assertThat(psap.history().toString())
          .doesNotContainIgnoringCase("imei", "geolocation", "pidf", "access-network", "/location/")
          .doesNotContain(CELL, "0010100012345", "1234560", "35.488", "35.527", "+15551")
          .doesNotContain(phone.address().hostPort().toString(), call.callId());
    }
  }

  @Test
  void whereTheOperatorAllowsNoPrivacyThePsapGetsEverything() {
    TestLab plan = TestLab.in(folder).patient().without("console");
    try (TestLab lab = plan.set("ecscf", "allow-privacy: false").start()) {
      Call call = lab.phone().call(PRIVATE);
      lab.awaitLocation(call.callId(), TestLab.HARBOUR);
      assertThat(lab.atPsap(call.callId()).getJsonArray("asserted")).hasSize(1);
    }
  }
}
