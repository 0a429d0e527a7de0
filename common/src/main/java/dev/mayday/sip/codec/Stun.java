package dev.mayday.sip.codec;

import dev.mayday.sip.message.Identifiers;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The little of STUN that keeps a UDP flow alive: binding requests (RFC 5626 8, RFC 5389). */
public final class Stun {
  private static final int HEADER = 20;
  private static final int MAGIC_COOKIE = 0x2112A442;
  private static final short BINDING_REQUEST = 0x0001;
  private static final short BINDING_SUCCESS = 0x0101;
  private static final short XOR_MAPPED_ADDRESS = 0x0020;

  private Stun() {}

  /** A binding request with a new transaction identifier, as a phone sends it. */
  public static byte[] request() {
    return ByteBuffer.allocate(HEADER)
        .putShort(BINDING_REQUEST)
        .putShort((short) 0)
        .putInt(MAGIC_COOKIE)
        .putLong(Identifiers.nextLong())
        .putInt((int) Identifiers.nextLong())
        .array();
  }

  static boolean isStun(byte[] datagram) {
    return datagram.length >= HEADER
        && (datagram[0] == 0 || datagram[0] == 1)
        && ByteBuffer.wrap(datagram).getInt(4) == MAGIC_COOKIE;
  }

  /** The answer that tells the sender its address, or null if this is no binding request. */
  static byte @Nullable [] answer(byte[] datagram, InetSocketAddress sender) {
    ByteBuffer request = ByteBuffer.wrap(datagram);
    if (request.getShort(0) != BINDING_REQUEST || request.getChar(2) != datagram.length - HEADER) {
      return null;
    }
    byte[] address = sender.getAddress().getAddress();
    for (int i = 0; i < address.length; i++) {
      address[i] ^= datagram[4 + i]; // The cookie, then the transaction's identifier.
    }
    byte[] answer = new byte[HEADER + 8 + address.length];
    ByteBuffer.wrap(answer)
        .putShort(BINDING_SUCCESS)
        .putShort((short) (8 + address.length))
        .put(datagram, 4, 16)
        .putShort(XOR_MAPPED_ADDRESS)
        .putShort((short) (4 + address.length))
        .putShort((short) (address.length == 4 ? 1 : 2))
        .putShort((short) (sender.getPort() ^ (MAGIC_COOKIE >>> 16)))
        .put(address);
    return answer;
  }
}
