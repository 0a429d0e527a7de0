package dev.mayday.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.routing.Reason;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.Protocol;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Copies a service's messages, and the reasons for its decisions, to a HEP 3 collector. A call's
 * own loop only decides whether the call is sampled and queues a reference; {@link HepSender} does
 * the rest. With no collector, every method returns at once.
 */
public final class Capture {
  private final String node;
  private final CallSampler sampler;
  private final @Nullable HepSender sender;
  private volatile UnaryOperator<String> correlation = UnaryOperator.identity();
  private volatile InetSocketAddress self = new InetSocketAddress(0);

  Capture(String node, @Nullable HostPort collector, int callsPerSecond, MeterRegistry meters) {
    this.node = node;
    this.sampler = new CallSampler(callsPerSecond, System::nanoTime);
    this.sender = collector == null ? null : new HepSender(node, collector, meters);
    if (collector != null) {
      Gauge.builder("mayday.capture.one.in", sampler::oneIn)
          .description("Capture takes one call in so many")
          .register(meters);
    }
  }

  /** For a service that gives a call another Call-ID: the one that it is captured under. */
  public void correlateBy(UnaryOperator<String> original) {
    correlation = original;
  }

  /** Whether this call is being captured. */
  private boolean follows(String callId) {
    return sender != null && sampler.follows(correlation.apply(callId));
  }

  /** Sends a call's reasons as log packets. They are asked for only if the call is captured. */
  public void explain(String callId, Supplier<List<Reason>> reasons) {
    if (follows(callId)) {
      for (Reason reason : reasons.get()) {
        Supplier<byte[]> json = () -> reason.toJson().getBytes(UTF_8);
        queue(callId, self, self, Protocol.UDP, HepPacket.LOG, Reason.MAX_LENGTH, json);
      }
    }
  }

  /** Log packets bear this listener's address. */
  void speakFor(Listener listener) {
    self = reachable(listener.bound(Protocol.UDP), listener);
  }

  void received(SipMessage message, Flow flow) {
    if (wants(message)) {
      InetSocketAddress local = reachable(flow.local(), flow.listener());
      queue(
          message.callId(),
          flow.remote(),
          local,
          flow.protocol(),
          HepPacket.SIP,
          message.size(),
          message::toBytes);
    }
  }

  void sent(SipMessage message, byte[] bytes, Flow flow) {
    if (wants(message)) {
      queueSent(message.callId(), bytes, flow);
    }
  }

  void sentAgain(String callId, byte[] bytes, Flow flow) {
    if (follows(callId)) {
      queueSent(callId, bytes, flow);
    }
  }

  void close() {
    if (sender != null) {
      sender.close();
    }
  }

  /** A call that asks for an explanation is someone's experiment, and is never sampled away. */
  private boolean wants(SipMessage message) {
    if (sender == null) {
      return false;
    }
    if (message instanceof SipRequest first && !first.isInDialog() && !first.is(Method.CANCEL)) {
      return sampler.admits(
          correlation.apply(first.callId()), first.has(HeaderName.MAYDAY_EXPLAIN));
    }
    return follows(message.callId());
  }

  private void queueSent(String callId, byte[] bytes, Flow flow) {
    InetSocketAddress local = reachable(flow.local(), flow.listener());
    queue(callId, local, flow.remote(), flow.protocol(), HepPacket.SIP, bytes.length, () -> bytes);
  }

  private void queue(
      String callId,
      InetSocketAddress from,
      InetSocketAddress to,
      Protocol protocol,
      int type,
      int size,
      Supplier<byte[]> payload) {
    Instant time = Instant.now();
    int ip = protocol.isReliable() ? HepPacket.TCP : HepPacket.UDP;
    int oneIn = sampler.oneIn();
    if (sender != null) {
      sender.offer(
          size,
          () ->
              new HepPacket(
                  from, to, ip, time, type, node, correlation.apply(callId), oneIn, payload.get()));
    }
  }

  /** A collector matches the two ends of a hop by address, which 0.0.0.0 would not allow. */
  private InetSocketAddress reachable(InetSocketAddress local, Listener listener) {
    if (!local.getAddress().isAnyLocalAddress()) {
      return local;
    }
    InetAddress host = self.getAddress();
    if (host.isAnyLocalAddress()) {
      host = NetUtil.createInetAddressFromIpAddressString(listener.advertised(Protocol.UDP).host());
    }
    return host == null ? local : new InetSocketAddress(host, local.getPort());
  }
}
