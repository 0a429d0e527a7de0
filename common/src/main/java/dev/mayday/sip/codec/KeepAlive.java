package dev.mayday.sip.codec;

/** A keep-alive that arrived (RFC 5626 3.5), and the bytes that answer it. */
@SuppressWarnings("ArrayRecordComponent") // Written to the socket and never compared.
public record KeepAlive(byte[] answer) {
  /** A double CRLF, which a single one answers. */
  static final KeepAlive PING = new KeepAlive(new byte[] {'\r', '\n'});
}
