package dev.mayday.pcscf;

import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Protocol;
import java.net.InetSocketAddress;
import java.util.Arrays;

/**
 * What the P-CSCF keeps of a dialog in its route tokens: a byte of flags, then the phone's address.
 */
final class DialogNote {
  private static final int EMERGENCY = 1;
  private static final int TLS = 2;

  private DialogNote() {}

  static byte[] of(boolean emergency, Protocol protocol, InetSocketAddress phone) {
    byte[] address = phone.getAddress().getAddress();
    byte[] note = new byte[1 + address.length];
    note[0] = (byte) ((emergency ? EMERGENCY : 0) | (protocol == Protocol.TLS ? TLS : 0));
    System.arraycopy(address, 0, note, 1, address.length);
    return note;
  }

  static boolean isEmergency(byte[] note) {
    return (note[0] & EMERGENCY) != 0;
  }

  /**
   * Whether this flow may be the dialog's phone, so that a borrowed token is of no use. The port
   * may differ: a NAT may have rebound it, or the phone reconnected.
   */
  static boolean admits(byte[] note, Flow flow) {
    byte[] address = flow.remote().getAddress().getAddress();
    return Arrays.equals(note, 1, note.length, address, 0, address.length)
        && ((note[0] & TLS) == 0 || flow.protocol() == Protocol.TLS);
  }
}
