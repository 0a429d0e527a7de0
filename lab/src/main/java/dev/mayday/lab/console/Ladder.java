package dev.mayday.lab.console;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A call as a sequence diagram: its parties in order of appearance, its messages in order of time.
 */
record Ladder(List<Party> parties, List<Arrow> arrows) {
  /**
   * A column.
   *
   * @param name empty where it is unknown
   */
  record Party(String name, String address) {}

  static Ladder of(CallTrace trace) {
    List<Transmission> transmissions = trace.transmissions();
    List<@Nullable SipMessage> messages = new ArrayList<>();
    Endpoints endpoints = new Endpoints();
    for (Transmission transmission : transmissions) {
      SipMessage message = Transmission.parse(transmission.bytes());
      messages.add(message);
      endpoints.add(transmission, message);
    }

    Map<String, HostPort> columns = new LinkedHashMap<>();
    for (int i = 0; i < transmissions.size(); i++) {
      columns.putIfAbsent(endpoints.sender(i), HostPort.of(transmissions.get(i).source()));
      columns.putIfAbsent(endpoints.receiver(i), HostPort.of(transmissions.get(i).destination()));
    }
    List<String> order = List.copyOf(columns.keySet());
    List<Arrow> arrows = new ArrayList<>();
    Set<List<Integer>> sent = new HashSet<>();
    for (int i = 0; i < transmissions.size(); i++) {
      Transmission transmission = transmissions.get(i);
      int from = order.indexOf(endpoints.sender(i));
      int to = order.indexOf(endpoints.receiver(i));
      boolean again = !sent.add(List.of(transmission.fingerprint(), from, to));
      arrows.add(new Arrow(transmission, messages.get(i), from, to, again));
    }

    Map<Integer, String> names = PartyNames.of(arrows);
    List<Party> parties = new ArrayList<>();
    for (HostPort address : columns.values()) {
      parties.add(new Party(names.getOrDefault(parties.size(), ""), address.toString()));
    }
    return new Ladder(parties, arrows);
  }

  /** Milliseconds from the first message. */
  double millisAt(Instant time) {
    Duration since = Duration.between(arrows.get(0).transmission().time(), time);
    return Math.round(since.toNanos() / 1e3) / 1e3;
  }

  /** What goes beside the label: what was dialled, which PSAP is tried, what a response is to. */
  String remark(Arrow arrow) {
    SipRequest opening = arrow.opening();
    if (opening != null) {
      String user = Arrow.nextHop(opening).user();
      boolean toPsap = parties.get(arrow.to()).name().equals(PartyNames.PSAP);
      String target = toPsap && user != null ? user : CallSummary.dialled(opening);
      return Printable.line(target, 60);
    }
    boolean obvious = arrow.status() == 0 || arrow.method().equals(arrows.get(0).method());
    return obvious ? "" : Printable.line(arrow.method(), 20);
  }

  /** The message that the sender received and passed on as this one; null if this is its own. */
  @Nullable Arrow causeOf(int index) {
    Arrow sent = arrows.get(index);
    SipMessage message = sent.message();
    if (message == null || isHopByHop(sent)) {
      return null;
    }
    for (int i = index - 1; i >= 0; i--) {
      Arrow received = arrows.get(i);
      SipMessage original = received.message();
      if (original != null
          && received.to() == sent.from()
          && received.from() != sent.to()
          && received.status() == sent.status()
          && Objects.equals(original.cseq(), message.cseq())
          && !isHopByHop(received)) {
        return received;
      }
    }
    return null;
  }

  /** RFC 3261 16.7, 16.10 and 17.1.1.3: each hop makes these anew. */
  private boolean isHopByHop(Arrow arrow) {
    if (arrow.method().equals(Method.ACK)) {
      return arrows.stream().anyMatch(a -> a.status() >= 300 && a.sharesBranchWith(arrow));
    }
    return arrow.status() == 100 || arrow.method().equals(Method.CANCEL);
  }
}
