package dev.mayday.sip.transaction;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Flow;
import org.jspecify.annotations.Nullable;

/**
 * The transaction user: what a service does with requests. There is one for each loop.
 *
 * <p>It never sees retransmissions, CANCEL, the ACK of a failure, OPTIONS addressed to the service
 * itself, or a new request from an address that the listener does not trust.
 */
public interface RequestHandler {
  void onRequest(ServerTransaction transaction);

  /** The ACK of a 2xx, which belongs to no transaction. */
  default void onAck(SipRequest ack, Flow flow) {}

  /** The service has begun to drain. */
  default void onDrain() {}

  /** Asked of each request outside a dialog, before any state is made. It must be cheap. */
  default Priority priorityOf(SipRequest request) {
    return Priority.ORDINARY;
  }

  /** The answer to a new request under overload or while draining; null for silence. */
  default @Nullable SipResponse refusal(SipRequest request, Flow flow) {
    return request.response(503).add(HeaderName.RETRY_AFTER, "1").build();
  }
}
