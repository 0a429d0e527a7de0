package dev.mayday.sip.transaction;

import dev.mayday.sip.message.SipResponse;
import java.util.function.Consumer;

/** Hears how a request fares: provisional responses, then one final response or one failure. */
public interface ResponseHandler {
  /** For a request whose fate changes nothing. */
  ResponseHandler IGNORE =
      new ResponseHandler() {
        @Override
        public void onResponse(SipResponse response) {}

        @Override
        public void onFailure(Failure failure) {}
      };

  /** The response still has this stack's Via on top. */
  void onResponse(SipResponse response);

  void onFailure(Failure failure);

  /**
   * Asked once, after the first 2xx to an INVITE: who is to hear any further 2xx (RFC 6026 7.2).
   * The answer is kept for 64*T1, so it should hold on to little.
   */
  default Consumer<SipResponse> furtherAnswers() {
    return response -> {};
  }
}
