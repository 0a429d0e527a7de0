package dev.mayday.ecscf;

import dev.mayday.ims.ChargingVector;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipResponse;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The term-ioi of the responses to a call's request, for its record (TS 24.229 5.11.3). */
final class Charging {
  private @Nullable String termIoi;

  /** The last that was received: the PSAP's network's, or else the LRF's. */
  @Nullable String termIoi() {
    return termIoi;
  }

  void store(SipResponse response) {
    ChargingVector vector = ChargingVector.of(response);
    String received = vector == null ? null : vector.termIoi();
    if (received != null) {
      termIoi = received;
    }
  }

  static SipResponse withoutIois(SipResponse response) {
    ChargingVector vector = ChargingVector.of(response);
    if (vector == null) {
      return response;
    }
    String rest = vector.withoutIois().toString();
    List<String> values = rest.isEmpty() ? List.of() : List.of(rest);
    return response.edit().set(HeaderName.P_CHARGING_VECTOR, values).build();
  }
}
