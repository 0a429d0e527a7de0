package dev.mayday.pcscf;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.Target;
import dev.mayday.sip.transport.NextHop;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Where a request that may begin a dialog goes, with its {@link DialogNote}. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Onward(
    NextHop nextHop, Supplier<SipRequest> maker, UnaryOperator<SipResponse> responses, byte[] note)
    implements Target {
  @Override
  public SipRequest request() {
    return maker.get();
  }
}
