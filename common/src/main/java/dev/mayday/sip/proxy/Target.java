package dev.mayday.sip.proxy;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.NextHop;
import java.util.function.UnaryOperator;

/** One place to try, and what the service does to the messages that go there and come back. */
public interface Target {
  NextHop nextHop();

  /**
   * The request to send, made from {@link Forwarding#request} only if this target's turn comes. The
   * proxy adds Record-Route and Via.
   */
  SipRequest request();

  /**
   * The change to each response, after the proxy's own Via is gone. It is kept for 64*T1 after a
   * 2xx to an INVITE, for retransmissions, so it should not hold on to a message or to the call.
   */
  default UnaryOperator<SipResponse> responses() {
    return UnaryOperator.identity();
  }

  /** What the service wants back with each request of the dialog. It travels encrypted. */
  default byte[] note() {
    return new byte[0];
  }

  static Target of(NextHop nextHop, SipRequest request) {
    return of(nextHop, request, UnaryOperator.identity());
  }

  static Target of(NextHop nextHop, SipRequest request, UnaryOperator<SipResponse> responses) {
    record Plain(NextHop nextHop, SipRequest request, UnaryOperator<SipResponse> responses)
        implements Target {}
    return new Plain(nextHop, request, responses);
  }
}
