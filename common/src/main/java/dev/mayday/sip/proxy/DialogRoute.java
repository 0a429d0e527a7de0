package dev.mayday.sip.proxy;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.NextHop;
import java.util.Objects;

/**
 * What a valid route token says of an in-dialog request.
 *
 * @param nextHop the way to the other side, and the only place that the request may go
 * @param note what the service put in the token; see {@link Target#note}
 */
@SuppressWarnings("ArrayRecordComponent") // The note is read once and never compared.
public record DialogRoute(Side sender, NextHop nextHop, byte[] note) {

  /**
   * Whether the request is for another address than the other side's first Contact. It may have
   * moved by a target refresh (RFC 3261 12.2), which only the dialog's record can confirm.
   *
   * @param request as it was received
   */
  public boolean isOutdatedBy(SipRequest request) {
    return nextHop instanceof NextHop.Named named
        && !Objects.equals(named.uri().hostPort(), request.uri().hostPort())
        && request.values(HeaderName.ROUTE).size() == 1;
  }

  /** The same route, to where the dialog's record says that the other side now is. */
  public DialogRoute updatedFrom(ProxiedDialog dialog) {
    return new DialogRoute(sender, dialog.legTo(sender.other()).nextHop(), note);
  }
}
