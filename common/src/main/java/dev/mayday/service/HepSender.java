package dev.mayday.service;

import dev.mayday.sip.message.HostPort;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Encodes and sends captured packets on a thread of its own, where a slow name server or a full
 * socket holds up no call. The thread polls, because waking it would cost a call a system call.
 */
final class HepSender {
  private static final Logger log = LoggerFactory.getLogger(HepSender.class);
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long MOST_QUEUED_BYTES = 4 << 20;
  private static final int OVERHEAD_BYTES = 512;

  private enum Fate {
    SENT,
    DROPPED
  }

  private record Queued(int bytes, Supplier<HepPacket> packet) {}

  private final HostPort collector;
  private final Map<Fate, Counter> packets;
  private final Queue<Queued> queue = new ConcurrentLinkedQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final Thread thread;
  private volatile boolean closed;
  private boolean failing;
  private boolean sampling;

  HepSender(String node, HostPort collector, MeterRegistry meters) {
    this.collector = collector;
    packets = Metrics.counters(meters, "mayday.capture.packets", "HEP packets", "fate", Fate.class);
    thread = new Thread(this::run, node + "-capture");
    thread.setDaemon(true);
    thread.start();
  }

  /** Drops the packet when too much is waiting. */
  void offer(int payloadBytes, Supplier<HepPacket> packet) {
    int bytes = payloadBytes + OVERHEAD_BYTES;
    if (queuedBytes.addAndGet(bytes) > MOST_QUEUED_BYTES) {
      queuedBytes.addAndGet(-bytes);
      Metrics.increment(packets, Fate.DROPPED);
    } else {
      queue.add(new Queued(bytes, packet));
    }
  }

  /** Gives what is waiting a moment to leave. */
  void close() {
    closed = true;
    LockSupport.unpark(thread);
    try {
      thread.join(200);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try (DatagramChannel channel = DatagramChannel.open()) {
      while (!closed || !queue.isEmpty()) {
        Queued next = queue.poll();
        if (next == null) {
          LockSupport.parkNanos(POLL_NANOS);
        } else {
          queuedBytes.addAndGet(-next.bytes());
          send(channel, next.packet().get());
        }
      }
    } catch (IOException e) {
      log.warn("Capture has stopped: {}", e.getMessage());
    }
  }

  private void send(DatagramChannel channel, HepPacket packet) {
    if (packet.oneIn() > 1 && !sampling) {
      sampling = true;
      log.info("{} sees more calls than capture-rate: capture samples whole calls", packet.node());
    }
    try {
      // The JVM caches the name's address, and looks it up again after a while.
      InetAddress address = InetAddress.getByName(collector.host());
      channel.send(
          ByteBuffer.wrap(packet.encode()), new InetSocketAddress(address, collector.port()));
      Metrics.increment(packets, Fate.SENT);
      failing = false;
    } catch (IOException e) {
      Metrics.increment(packets, Fate.DROPPED);
      if (!failing) {
        failing = true;
        log.warn("Capture cannot reach {}: {}", collector, e.getMessage());
      }
    }
  }
}
