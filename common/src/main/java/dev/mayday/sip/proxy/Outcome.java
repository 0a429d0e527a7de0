package dev.mayday.sip.proxy;

import dev.mayday.sip.message.SipResponse;
import org.jspecify.annotations.Nullable;

/** How a search ended. Responses are as the caller would get them. */
public sealed interface Outcome {
  /**
   * A 2xx came, and has been sent to the caller.
   *
   * @param dialog null unless the request was an INVITE outside a dialog
   */
  record Answered(Target target, SipResponse response, @Nullable ProxiedDialog dialog)
      implements Outcome {}

  /** A final response came after which the search does not move on. It has not been sent. */
  record Stopped(Target target, SipResponse response) implements Outcome {}

  /** Every target has been tried. The last final response, if any, has not been sent. */
  record Exhausted(@Nullable SipResponse last) implements Outcome {}

  /** The caller cancelled or the service aborted, and the caller has had a final response. */
  record Cancelled() implements Outcome {}
}
