package dev.mayday.lab.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;
import java.util.List;

/** Makes captured bytes fit to show: nothing in them can steer a terminal or hide from a reader. */
final class Printable {
  private Printable() {}

  /** The lines of a message. A control byte, or one that is not UTF-8, is written {@code \xNN}. */
  static List<String> lines(byte[] bytes) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(4 * bytes.length);
    while (decoder.decode(in, out, true).isError()) {
      out.put(escape(in.get()));
    }
    StringBuilder text = new StringBuilder();
    for (char c : out.flip().toString().replace("\r\n", "\n").toCharArray()) {
      if (Character.isISOControl(c) && c != '\n' && c != '\t') {
        text.append(escape((byte) c));
      } else {
        text.append(c);
      }
    }
    return text.toString().lines().toList();
  }

  private static String escape(byte value) {
    return "\\x" + HexFormat.of().toHexDigits(value);
  }

  /** One line of at most so many characters. */
  static String line(String text, int longest) {
    boolean fits = text.codePointCount(0, text.length()) <= longest;
    StringBuilder line = new StringBuilder();
    text.codePoints()
        .limit(fits ? longest : Math.max(0, longest - 1))
        .forEach(c -> line.appendCodePoint(isHidden(c) ? ' ' : c));
    return fits ? line.toString() : line + "…";
  }

  private static boolean isHidden(int c) {
    return Character.isISOControl(c) || Character.getType(c) == Character.FORMAT;
  }
}
