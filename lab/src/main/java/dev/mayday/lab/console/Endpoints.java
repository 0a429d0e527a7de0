package dev.mayday.lab.console;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Via;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Works out which addresses in a call are one party. A P-CSCF has two sides and a TCP connection
 * comes from any port, but the Via headers tie them together, whoever made the equipment.
 */
final class Endpoints {
  private record Ends(String sender, String receiver) {}

  private final List<Ends> ends = new ArrayList<>();
  private final Map<String, Ends> requestsByBranch = new HashMap<>();
  private final Map<String, String> sameAs = new HashMap<>();

  /** Takes the call's messages in order of time. */
  void add(Transmission transmission, @Nullable SipMessage message) {
    Ends these =
        new Ends(
            name(transmission.source(), transmission),
            name(transmission.destination(), transmission));
    ends.add(these);
    if (message instanceof SipRequest request) {
      Via via = request.via();
      join(these.sender, "via " + via.sentBy());
      if (transmission.overTcp() || Transmission.isWildcard(transmission.source())) {
        join(these.sender, via.sentBy().toString());
      }
      Ends received = requestsByBranch.get(branchBelow(request));
      if (received != null) {
        join(received.receiver, these.sender);
      }
      requestsByBranch.putIfAbsent(via.branch(), these);
    } else if (message != null) {
      Ends request = requestsByBranch.get(message.via().branch());
      if (request != null && !message.via().branch().isEmpty()) {
        join(request.receiver, these.sender);
        join(request.sender, these.receiver);
      }
    }
  }

  /** The same text for every message that the same party sent or received. */
  String sender(int index) {
    return root(ends.get(index).sender);
  }

  String receiver(int index) {
    return root(ends.get(index).receiver);
  }

  private static String name(InetSocketAddress address, Transmission transmission) {
    String owner = Transmission.isWildcard(address) ? transmission.witnesses().get(0).name() : "";
    return owner + HostPort.of(address);
  }

  private static @Nullable String branchBelow(SipRequest request) {
    List<String> vias = request.values(HeaderName.VIA);
    Via below = vias.size() < 2 ? null : Via.parse(vias.get(1));
    return below == null || below.branch().isEmpty() ? null : below.branch();
  }

  /** Two that talk to each other are two parties, whatever a Via claims. */
  private void join(String one, String other) {
    String first = root(one);
    String second = root(other);
    if (first.equals(second)) {
      return;
    }
    for (Ends hop : ends) {
      List<String> talkers = List.of(root(hop.sender), root(hop.receiver));
      if (talkers.contains(first) && talkers.contains(second)) {
        return;
      }
    }
    sameAs.put(second, first);
  }

  private String root(String name) {
    String root = name;
    for (String next = sameAs.get(root); next != null; next = sameAs.get(root)) {
      root = next;
    }
    if (!root.equals(name)) {
      sameAs.put(name, root);
    }
    return root;
  }
}
