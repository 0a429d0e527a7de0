package dev.mayday.sip.transaction;

import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Via;
import java.util.HexFormat;

/**
 * This stack's branches. Each spells the random key of its client transaction, and the key names
 * the loop that owns it, so a response finds its way home even if its Call-ID was rewritten.
 */
final class Branches {
  /** The key of a branch that is not one of ours. */
  static final long FOREIGN = -1;

  private static final int START = Via.MAGIC_COOKIE.length();

  private Branches() {}

  /** Never negative. */
  static long newKey(int loop, int loops) {
    return (Identifiers.nextLong() >>> 2) / loops * loops + loop;
  }

  static int loopOf(long key, int loops) {
    return Math.floorMod(key, loops);
  }

  static String of(long key) {
    return Via.MAGIC_COOKIE + HexFormat.of().toHexDigits(key);
  }

  static long keyOf(String branch) {
    if (branch.length() != START + 16) {
      return FOREIGN;
    }
    long key = 0;
    for (int i = START; i < branch.length(); i++) {
      int digit = Character.digit(branch.charAt(i), 16);
      if (digit < 0) {
        return FOREIGN;
      }
      key = key << 4 | digit;
    }
    return Math.max(key, FOREIGN);
  }
}
