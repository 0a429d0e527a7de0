package dev.mayday.lab.console;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import org.jspecify.annotations.Nullable;

/**
 * One rung of a ladder.
 *
 * @param message null where the bytes are malformed
 * @param from the sender's column
 * @param to the receiver's column
 */
record Arrow(
    Transmission transmission,
    @Nullable SipMessage message,
    int from,
    int to,
    boolean isRetransmission) {

  /** Whether a request begins something: a dialog, a registration, or a transaction alone. */
  static boolean isOpening(SipRequest request) {
    return !request.isInDialog() && !request.is(Method.ACK) && !request.is(Method.CANCEL);
  }

  /** The request, if it is one that begins something and is sent for the first time. */
  @Nullable SipRequest opening() {
    return !isRetransmission && message instanceof SipRequest request && isOpening(request)
        ? request
        : null;
  }

  /** Whom an opening request is sent to: all the PSAPs of a lab may share one address. */
  static Uri nextHop(SipRequest request) {
    NameAddress route = request.address(HeaderName.ROUTE);
    return route == null || (!request.uri().scheme().equals("urn") && route.uri().user() == null)
        ? request.uri()
        : route.uri();
  }

  /** 0 for anything but a response. */
  int status() {
    return message instanceof SipResponse response ? response.status() : 0;
  }

  /** The request's method, or that of the request that is answered. */
  String method() {
    return message == null ? "" : message.cseq().method();
  }

  boolean answers(Arrow request) {
    return status() > 0 && sharesBranchWith(request) && method().equals(request.method());
  }

  boolean sharesBranchWith(Arrow other) {
    return message != null
        && other.message != null
        && message.via().branch().equals(other.message.via().branch());
  }

  String label() {
    if (message instanceof SipResponse response) {
      return Printable.line(response.status() + " " + response.reason(), 60).strip();
    }
    return message == null ? "Malformed" : Printable.line(method(), 20);
  }
}
