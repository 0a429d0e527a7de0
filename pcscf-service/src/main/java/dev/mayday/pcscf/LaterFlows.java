package dev.mayday.pcscf;

import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.store.RecordReader;
import dev.mayday.store.Records;
import dev.mayday.store.Store;
import java.time.Duration;
import java.util.List;

/**
 * The flows that phones have opened in mid-dialog, after a lost connection or a NAT's rebinding. A
 * route token cannot change, so these are kept here and tried when the token's own flow fails.
 */
final class LaterFlows {
  private static final Duration LIFETIME = Duration.ofHours(4);

  private final Records<String> flows;
  private final List<Listener> listeners;

  /** The store must be one in memory. */
  LaterFlows(Store local, List<Listener> listeners) {
    this.listeners = listeners;
    flows = new Records<>(local, "flow", 1, (flow, out) -> out.text(flow), RecordReader::text);
  }

  /** Notes a request that a phone sent on another flow than its dialog began on. */
  void note(SipRequest request, Flow flow) {
    String id = request.callId() + " " + request.fromTag();
    if (request.is(Method.BYE)) {
      flows.delete(id);
    } else {
      flows.put(id, NextHop.over(flow, request).toText(), LIFETIME);
    }
  }

  /** The latest such flow, if any, of the phone that a request is for. */
  List<NextHop> toRecipientOf(SipRequest request) {
    String id = request.callId() + " " + request.toTag();
    String text = (request.is(Method.BYE) ? flows.delete(id) : flows.get(id)).result();
    NextHop flow = text == null ? null : NextHop.fromText(text, listeners);
    return flow == null ? List.of() : List.of(flow);
  }
}
