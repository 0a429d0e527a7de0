package dev.mayday.lab.console;

import dev.mayday.service.HepPacket;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes a call as a pcap file. HEP carries only addresses and payloads, so the IP, UDP and TCP
 * headers are made up: one frame a message, as on a link with no MTU.
 */
final class Pcap {
  private static final int MAGIC = 0xa1b2c3d4;
  private static final int SNAP_LENGTH = 262_144;
  private static final int LINKTYPE_RAW = 101;
  private static final int IPV4_HEADER = 20;
  private static final int IPV6_HEADER = 40;
  private static final int UDP_HEADER = 8;
  private static final int TCP_HEADER = 20;
  private static final int LARGEST_PACKET = 65_535;
  private static final byte HOP_LIMIT = 64;
  private static final short DONT_FRAGMENT = 0x4000;
  private static final short TCP_PUSH_ACK = 0x5018;

  /** One direction of a TCP connection. */
  private record Stream(InetSocketAddress source, InetSocketAddress destination) {
    Stream back() {
      return new Stream(/* source= */ destination, /* destination= */ source);
    }
  }

  private final ByteArrayOutputStream file = new ByteArrayOutputStream();
  private final Map<Stream, Integer> nextSequence = new HashMap<>();

  private Pcap() {}

  static byte[] of(List<Transmission> transmissions) {
    Pcap pcap = new Pcap();
    ByteBuffer header =
        ByteBuffer.allocate(24).putInt(MAGIC).putShort((short) 2).putShort((short) 4);
    pcap.file.writeBytes(header.putLong(0).putInt(SNAP_LENGTH).putInt(LINKTYPE_RAW).array());
    transmissions.forEach(pcap::write);
    return pcap.file.toByteArray();
  }

  private void write(Transmission message) {
    int length = message.bytes().length;
    if (!message.overTcp()) {
      int sent =
          Math.min(length + message.missingBytes(), LARGEST_PACKET - IPV4_HEADER - UDP_HEADER);
      ByteBuffer udp = ports(message, UDP_HEADER + sent).putShort((short) (UDP_HEADER + sent));
      udp.putShort((short) 0).put(message.bytes(), 0, Math.min(length, sent));
      frame(message, HepPacket.UDP, udp, 6);
      return;
    }
    Stream stream = new Stream(message.source(), message.destination());
    int sequence = nextSequence.getOrDefault(stream, 1);
    int acknowledged = nextSequence.getOrDefault(stream.back(), 1);
    int most = LARGEST_PACKET - IPV4_HEADER - TCP_HEADER;
    for (int at = 0; at < length; at += most) {
      int size = Math.min(most, length - at);
      ByteBuffer tcp = ports(message, TCP_HEADER + size).putInt(sequence + at).putInt(acknowledged);
      tcp.putShort(TCP_PUSH_ACK).putShort((short) 0xffff).putInt(0).put(message.bytes(), at, size);
      frame(message, HepPacket.TCP, tcp, 16);
    }
    // A gap tells a reader that the rest was not captured, and where the next message begins.
    nextSequence.put(stream, sequence + length + message.missingBytes());
  }

  private static ByteBuffer ports(Transmission message, int size) {
    return ByteBuffer.allocate(size)
        .putShort((short) message.source().getPort())
        .putShort((short) message.destination().getPort());
  }

  /** The segment's capacity is what was sent; its position, what was captured. */
  private void frame(Transmission message, int protocol, ByteBuffer segment, int checksumAt) {
    byte[] from = message.source().getAddress().getAddress();
    byte[] to = message.destination().getAddress().getAddress();
    boolean v6 = from.length > 4 || to.length > 4;
    byte[] addresses =
        v6
            ? ByteBuffer.allocate(32).put(HepPacket.asV6(from)).put(HepPacket.asV6(to)).array()
            : ByteBuffer.allocate(8).put(from).put(to).array();
    int length = segment.capacity();
    byte[] captured = new byte[segment.position()];
    segment.get(0, captured);
    short checksum = checksum(sum(addresses) + protocol + length + sum(captured));
    ByteBuffer.wrap(captured)
        .putShort(checksumAt, checksum == 0 && protocol == HepPacket.UDP ? (short) -1 : checksum);

    ByteBuffer ip = ByteBuffer.allocate(v6 ? IPV6_HEADER : IPV4_HEADER);
    if (v6) {
      ip.putInt(6 << 28)
          .putShort((short) length)
          .put((byte) protocol)
          .put(HOP_LIMIT)
          .put(addresses);
    } else {
      ip.putShort((short) 0x4500).putShort((short) (IPV4_HEADER + length)).putShort((short) 0);
      ip.putShort(DONT_FRAGMENT).put(HOP_LIMIT).put((byte) protocol).putShort((short) 0);
      ip.put(addresses).putShort(10, checksum(sum(ip.array())));
    }
    Instant time = message.time();
    file.writeBytes(
        ByteBuffer.allocate(16)
            .putInt((int) time.getEpochSecond())
            .putInt(time.getNano() / 1000)
            .putInt(ip.capacity() + captured.length)
            .putInt(ip.capacity() + length)
            .array());
    file.writeBytes(ip.array());
    file.writeBytes(captured);
  }

  /** RFC 1071. */
  private static long sum(byte[] bytes) {
    long sum = 0;
    for (int i = 0; i < bytes.length; i++) {
      sum += (bytes[i] & 0xff) << (i % 2 == 0 ? 8 : 0);
    }
    return sum;
  }

  private static short checksum(long sum) {
    long folded = sum;
    while (folded > 0xffff) {
      folded = (folded & 0xffff) + (folded >> 16);
    }
    return (short) ~folded;
  }
}
