package dev.mayday.lrf;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.store.RecordReader;
import dev.mayday.store.RecordWriter;
import org.jspecify.annotations.Nullable;

/**
 * A reference key in the hands of one call: all that any replica needs to answer for the key, to
 * watch the call, and to take the key back.
 *
 * @param key its digits
 * @param token of the call's location reference, which ends with the call
 * @param watcher the replica that is subscribed to the call
 */
record Loan(String key, Call call, Whereabouts caller, @Nullable String token, String watcher) {

  /**
   * One attempt at a call.
   *
   * @param ecscf the URI of the E-CSCF that carries it
   */
  record Call(String callId, String fromTag, long sequence, String ecscf, String service) {
    static Call of(SipRequest request, String ecscf, String service) {
      return new Call(request.callId(), request.fromTag(), request.cseq().number(), ecscf, service);
    }

    /**
     * The same whichever LRF is asked. A call that is tried again, or through another E-CSCF, is
     * another holder, so that the end of the first attempt cannot free the second one's key.
     */
    String holder() {
      return Long.toHexString(Digest.of(callId + " " + fromTag + " " + sequence + " " + ecscf));
    }
  }

  Loan watchedBy(String replica) {
    return new Loan(key, call, caller, token, replica);
  }

  void writeTo(RecordWriter out) {
    out.text(key).text(call.callId()).text(call.fromTag()).number(call.sequence());
    caller.writeTo(out.text(call.ecscf()).text(call.service()));
    out.text(token).text(watcher);
  }

  static Loan read(RecordReader in) {
    return new Loan(
        in.text(),
        new Call(in.text(), in.text(), in.number(), in.text(), in.text()),
        Whereabouts.read(in),
        in.optionalText(),
        in.text());
  }
}
