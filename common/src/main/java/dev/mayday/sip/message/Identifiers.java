package dev.mayday.sip.message;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;

/**
 * Unguessable tags, branches, Call-IDs and tokens (RFC 3261 19.3). Each thread draws its random
 * bytes in bulk, since one draw from the system takes a lock and costs more than parsing a message.
 */
public final class Identifiers {
  private static final SecureRandom SOURCE = new SecureRandom();
  private static final ThreadLocal<ByteBuffer> DRAWN =
      ThreadLocal.withInitial(() -> ByteBuffer.allocate(4096).limit(0));

  private Identifiers() {}

  public static long nextLong() {
    ByteBuffer drawn = DRAWN.get();
    if (!drawn.hasRemaining()) {
      byte[] fresh = new byte[drawn.capacity()];
      SOURCE.nextBytes(fresh);
      drawn.clear().put(fresh).flip();
    }
    return drawn.getLong();
  }

  /** 64 bits in 16 hexadecimal digits. */
  public static String tag() {
    return HexFormat.of().toHexDigits(nextLong());
  }

  /** 128 bits in 22 characters that are safe in a token, a SIP URI and an HTTP path. */
  public static String token() {
    byte[] bits = ByteBuffer.allocate(16).putLong(nextLong()).putLong(nextLong()).array();
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bits);
  }
}
