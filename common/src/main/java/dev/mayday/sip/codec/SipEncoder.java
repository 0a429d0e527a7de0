package dev.mayday.sip.codec;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetSocketAddress;

/**
 * Writes the bytes of messages to a channel, without flushing. It takes bytes and not messages
 * because a transaction encodes once and retransmits what it encoded.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches the pipeline instead.
public final class SipEncoder {
  private SipEncoder() {}

  public static void write(Channel stream, byte[] bytes) {
    stream.write(buffer(stream, bytes), stream.voidPromise());
  }

  public static void write(Channel socket, byte[] bytes, InetSocketAddress recipient) {
    socket.write(new DatagramPacket(buffer(socket, bytes), recipient), socket.voidPromise());
  }

  private static ByteBuf buffer(Channel channel, byte[] bytes) {
    return channel.alloc().ioBuffer(bytes.length).writeBytes(bytes);
  }
}
