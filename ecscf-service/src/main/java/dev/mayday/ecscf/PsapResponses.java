package dev.mayday.ecscf;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipResponse;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Turns a PSAP's responses to the first request into the caller's. It outlives the call's set-up,
 * for a 2xx that is sent again, so it holds on to the call only where the caller asked for reasons.
 *
 * @param restore undoes what privacy changed
 */
record PsapResponses(
    String emergencyNumber,
    UnaryOperator<SipResponse> restore,
    @Nullable Explanation explanation,
    Charging charging)
    implements UnaryOperator<SipResponse> {

  @Override
  public SipResponse apply(SipResponse response) {
    charging.store(response);
    Editor<SipResponse> editor = Charging.withoutIois(restore.apply(response)).edit();
    if (response.status() < 300) {
      // A phone that did not know that it was calling for help learns so from this.
      editor.set(HeaderName.P_ASSERTED_IDENTITY, "<tel:" + emergencyNumber + ">");
    }
    SipResponse forCaller = editor.build();
    return explanation != null && response.isSuccess() ? explanation.addTo(forCaller) : forCaller;
  }
}
