package dev.mayday.ims;

import static dev.mayday.sip.message.HeaderName.P_CHARGING_VECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import org.junit.jupiter.api.Test;

class ChargingVectorTest {
  private static SipRequest with(String vector) {
    return SipRequest.of("INVITE", Uri.of("tel:112")).add(P_CHARGING_VECTOR, vector).build();
  }

  @Test
  void operatorIdentifiersChangeWhileTheRestStays() {
    ChargingVector vector = ChargingVector.of(with("icid-value=\"a;b\"; Term-IOI=x;other=1"));
    assertThat(vector.icid()).isEqualTo("a;b");
    assertThat(vector.termIoi()).isEqualTo("x");
    assertThat(vector.withoutIois().withOrigIoi(ChargingVector.ioi(3, "lab.test")))
        .hasToString("icid-value=\"a;b\";other=1;orig-ioi=\"Type 3 lab.test\"");
  }

  @Test
  void aVectorWithoutAnIdentifierIsReplacedByANewOne() {
    assertThat(ChargingVector.ofOrNew(with("nonsense")).icid())
        .isNotEmpty()
        .isNotEqualTo(ChargingVector.create().icid());
  }
}
