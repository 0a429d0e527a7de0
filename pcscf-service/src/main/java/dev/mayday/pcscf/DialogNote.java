package dev.mayday.pcscf;

import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Protocol;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * What the P-CSCF keeps of a dialog in its route tokens: a byte of flags, then the port and the
 * address of the phone's first flow.
 */
final class DialogNote {
  private static final int EMERGENCY = 1;
  private static final int TLS = 2;
  private static final int TCP = 4;
  private static final int ADDRESS_START = 3;

  private DialogNote() {}

  static byte[] of(boolean emergency, Protocol protocol, InetSocketAddress phone) {
    int transport =
        switch (protocol) {
          case UDP -> 0;
          case TCP -> TCP;
          case TLS -> TLS;
        };
    byte[] address = phone.getAddress().getAddress();
    return ByteBuffer.allocate(ADDRESS_START + address.length)
        .put((byte) (transport | (emergency ? EMERGENCY : 0)))
        .putShort((short) phone.getPort())
        .put(address)
        .array();
  }

  static boolean isEmergency(byte[] note) {
    return (note[0] & EMERGENCY) != 0;
  }

  static boolean isFirstFlow(byte[] note, Flow flow) {
    return Arrays.equals(note, of(isEmergency(note), flow.protocol(), flow.remote()));
  }

  /**
   * Whether this flow may be the dialog's phone, so that a borrowed token is of no use. The port
   * may differ: a NAT may have rebound it, or the phone reconnected.
   */
  static boolean admits(byte[] note, Flow flow) {
    byte[] address = flow.remote().getAddress().getAddress();
    return Arrays.equals(note, ADDRESS_START, note.length, address, 0, address.length)
        && ((note[0] & TLS) == 0 || flow.protocol() == Protocol.TLS);
  }
}
