package dev.mayday.ims;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;

/** The mark of a PSAP's call back to an emergency caller (RFC 7090). */
public final class PsapCallback {
  /** The value of Priority. */
  public static final String PRIORITY = "psap-callback";

  private PsapCallback() {}

  /** Whether a request says that it is one. Anyone can say so: the reader judges the sender. */
  public static boolean isClaimedBy(SipRequest request) {
    return request.lists(HeaderName.PRIORITY, PRIORITY);
  }
}
