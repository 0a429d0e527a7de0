package dev.mayday.lab.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.lab.console.Transmission.Witness;
import dev.mayday.service.HepPacket;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The recent calls, within a budget of memory. The call that has gone longest without a packet or a
 * reader makes room, so one that is open in the page stays.
 */
final class CallLog {
  private static final int LONGEST_CALL_ID = 512;
  private static final int LONGEST_NODE = 40;
  private static final Pattern CALL_ID =
      Pattern.compile("(?im)^(?:Call-ID|i)[ \\t]*+:[ \\t]*+(\\S+)");

  /**
   * What the page says about the capture.
   *
   * @param oneIn about how many calls there lately were for each one kept
   * @param skipped calls that the console left out; those that the services left out are unknown
   */
  record Statistics(
      long packets,
      long unreadable,
      int calls,
      long bytes,
      long budget,
      long evicted,
      long skipped,
      int oneIn) {}

  private final Map<String, CallTrace> calls = new LinkedHashMap<>(256, 0.75f, true);
  private final long budget;
  private final Sampler sampler;

  /** Registrations and subscriptions, which must not crowd calls out or be counted as calls. */
  private final Sampler signalling;

  private long weight;
  private long opened;
  private long packets;
  private long unreadable;
  private long evicted;

  CallLog(long budget, int callsPerSecond, LongSupplier nanoClock) {
    this.budget = budget;
    this.sampler = new Sampler(callsPerSecond, nanoClock);
    this.signalling = new Sampler(callsPerSecond, nanoClock);
  }

  /** Takes the bytes of one HEP packet from the sender at this address. */
  void accept(byte[] bytes, String sender) {
    packets++;
    HepPacket packet;
    try {
      packet = HepPacket.decode(bytes);
    } catch (IllegalArgumentException notHep) {
      unreadable++;
      return;
    }
    sampler.senderKeeps(packet.oneIn());
    String name = Printable.line(packet.node(), LONGEST_NODE);
    Witness witness = new Witness(name.isEmpty() ? sender : name, !name.isEmpty());
    if (packet.type() == HepPacket.SIP) {
      acceptMessage(packet, witness);
    } else if (packet.type() == HepPacket.LOG) {
      CallTrace trace = calls.get(packet.correlationId());
      if (trace != null) {
        grow(trace, () -> trace.add(Note.of(packet, witness.name())));
      }
    }
  }

  private void acceptMessage(HepPacket packet, Witness witness) {
    SipMessage message = Transmission.parse(packet.payload());
    String callId = message == null ? callIdOfMalformed(packet) : message.callId();
    if (callId == null || callId.length() > LONGEST_CALL_ID) {
      unreadable += new String(packet.payload(), UTF_8).isBlank() ? 0 : 1; // Or a keep-alive.
      return;
    }
    if (!calls.containsKey(callId) && admits(callId, message)) {
      CallTrace trace = new CallTrace(callId, ++opened);
      calls.put(callId, trace);
      weight += trace.weight();
    }
    CallTrace trace = calls.get(callId);
    if (trace != null) {
      grow(trace, () -> trace.add(Transmission.of(packet, message, witness)));
    }
  }

  /** A malformed message is the very one that its sender's maker wants to see. */
  private static @Nullable String callIdOfMalformed(HepPacket packet) {
    Matcher header = CALL_ID.matcher(new String(packet.payload(), UTF_8));
    return header.find() ? header.group(1) : null;
  }

  /** Only a call's first request opens a trace: the tail of one that was dropped would mislead. */
  private boolean admits(String callId, @Nullable SipMessage message) {
    if (message == null) {
      return sampler.admits(callId);
    }
    return message instanceof SipRequest request
        && Arrow.isOpening(request)
        && !isProbe(request)
        && (request.has(HeaderName.MAYDAY_EXPLAIN)
            || (CallSummary.isCall(request.method()) ? sampler : signalling).admits(callId));
  }

  private static boolean isProbe(SipRequest request) {
    return request.is(Method.OPTIONS) && request.uri().isSip() && request.uri().user() == null;
  }

  private void grow(CallTrace trace, Runnable addition) {
    weight -= trace.weight();
    addition.run();
    weight += trace.weight();
    for (Iterator<CallTrace> stalest = calls.values().iterator(); weight > budget; evicted++) {
      weight -= stalest.next().weight();
      stalest.remove();
    }
  }

  @Nullable CallTrace find(String callId) {
    return calls.get(callId);
  }

  List<CallTrace> newestFirst() {
    return calls.values().stream()
        .sorted(Comparator.comparingLong(CallTrace::serial).reversed())
        .toList();
  }

  Statistics statistics() {
    return new Statistics(
        packets,
        unreadable,
        calls.size(),
        weight,
        budget,
        evicted,
        sampler.skipped(),
        sampler.oneIn());
  }
}
