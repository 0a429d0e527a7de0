package dev.mayday.sip.transaction;

import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Via;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.Protocol;
import java.net.InetSocketAddress;
import java.util.Objects;

/** The way back to the sender of a request (RFC 3261 18.2.2, RFC 3581). */
public final class ReturnPath {
  private final SipObserver observer;
  private final Flow flow;
  private final int sentByPort;

  ReturnPath(SipObserver observer, Flow arrivedOn, Via via) {
    this.observer = observer;
    Listener listener = arrivedOn.listener();
    sentByPort = via.sentBy().portOr(arrivedOn.protocol().usualPort());
    boolean toSource =
        arrivedOn.protocol().isReliable()
            || listener.facesPhones()
            || sentByPort == arrivedOn.remote().getPort()
            || via.parameters().has("rport");
    flow =
        toSource
            ? arrivedOn
            : Objects.requireNonNull(listener.flowTo(Protocol.UDP, sentBy(arrivedOn, sentByPort)));
  }

  private static InetSocketAddress sentBy(Flow flow, int port) {
    return new InetSocketAddress(flow.remote().getAddress(), port);
  }

  /** Sends outside any transaction, as a further 2xx to an INVITE is. Returns the bytes. */
  public byte[] send(SipResponse response) {
    byte[] bytes = response.toBytes();
    observer.sent(response, bytes, flow);
    write(bytes);
    return bytes;
  }

  public void sendAgain(String callId, byte[] bytes) {
    observer.sentAgain(callId, bytes, flow);
    write(bytes);
  }

  /** For the refusal of a malformed request, which may lack the headers that observers read. */
  void sendUnobserved(SipResponse response) {
    write(response.toBytes());
  }

  boolean isReliable() {
    return flow.protocol().isReliable();
  }

  private void write(byte[] bytes) {
    if (flow.isOpen()) {
      flow.send(bytes);
    } else if (flow.protocol() == Protocol.TCP) { // The sender may listen where its Via says.
      InetSocketAddress address = sentBy(flow, sentByPort);
      Flow reopened = flow.listener().flowTo(Protocol.TCP, address);
      if (reopened != null) {
        reopened.send(bytes);
      } else {
        flow.listener().connect(Protocol.TCP, address, "").onSuccess(other -> other.send(bytes));
      }
    }
  }
}
