package dev.mayday.sip.message;

import java.util.Arrays;

/** A body as a view of the bytes that it came in. */
final class Body {
  static final Body EMPTY = new Body(new byte[0], 0, 0);

  private final byte[] source;
  private final int start;
  final int length;

  Body(byte[] source, int start, int length) {
    this.source = source;
    this.start = start;
    this.length = length;
  }

  byte[] copy() {
    return Arrays.copyOfRange(source, start, start + length);
  }

  void writeTo(byte[] target, int position) {
    System.arraycopy(source, start, target, position, length);
  }
}
