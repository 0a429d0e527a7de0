package dev.mayday.sip.codec;

import dev.mayday.sip.message.MessageParser;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Turns each UDP packet into a {@link Datagram}. */
public final class DatagramDecoder extends SimpleChannelInboundHandler<DatagramPacket> {
  /** No datagram is larger, so none is ever cut short. */
  public static final int MAX_DATAGRAM = 65_535;

  /**
   * What one packet held.
   *
   * @param content a {@link dev.mayday.sip.message.Parsed} or a {@link KeepAlive}
   */
  public record Datagram(Object content, InetSocketAddress sender) {}

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    Object content = decode(ByteBufUtil.getBytes(packet.content()), packet.sender());
    if (content != null) {
      context.fireChannelRead(new Datagram(content, packet.sender()));
    }
  }

  private static @Nullable Object decode(byte[] bytes, InetSocketAddress sender) {
    if (Stun.isStun(bytes)) {
      byte[] answer = Stun.answer(bytes, sender);
      return answer == null ? null : new KeepAlive(answer);
    }
    int lineEnds = 0;
    for (byte b : bytes) {
      if (b != '\r' && b != '\n' && b != ' ' && b != 0) {
        return MessageParser.parse(bytes);
      }
      lineEnds += b == '\n' ? 1 : 0;
    }
    return lineEnds >= 2 ? KeepAlive.PING : null;
  }
}
