package dev.mayday.lab.media;

import dev.mayday.service.StartException;
import dev.mayday.sip.message.HostPort;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.datagram.DatagramPacket;
import io.vertx.core.datagram.DatagramSocket;
import io.vertx.core.datagram.DatagramSocketOptions;
import java.util.function.BooleanSupplier;

/**
 * Sends each RTP packet back to where it came from, which works through NAT (RFC 4961) and lets one
 * socket serve every call.
 */
public final class RtpEcho {
  private static final int HEADER = 12;
  private static final int VERSION = 2;
  private static final int SSRC_TAIL = 9;
  private static final int FIRST_RTCP_TYPE = 192;
  private static final int LAST_RTCP_TYPE = 223;

  /**
   * Ends the SSRC of every echo. The sender would take its own SSRC for a loop (RFC 3550 8.2), and
   * two echoes must not keep a packet between them for ever.
   */
  private static final int MARK = 0x112911;

  private final DatagramSocket socket;
  private final BooleanSupplier wanted;

  private RtpEcho(DatagramSocket socket, BooleanSupplier wanted) {
    this.socket = socket;
    this.wanted = wanted;
  }

  /**
   * Listens until Vert.x is closed, or fails with a {@link StartException}.
   *
   * @param wanted whether any call is up; at other times nothing is echoed
   * @return the port
   */
  public static Future<Integer> listen(Vertx vertx, HostPort address, BooleanSupplier wanted) {
    DatagramSocket socket =
        vertx.createDatagramSocket(
            new DatagramSocketOptions().setIpV6(address.host().contains(":")));
    return socket
        .handler(new RtpEcho(socket, wanted)::echo)
        .listen(address.port(), address.host())
        .map(bound -> bound.localAddress().port())
        .recover(
            cause -> Future.failedFuture(StartException.cannotListen("RTP on " + address, cause)));
  }

  private void echo(DatagramPacket packet) {
    Buffer rtp = packet.data();
    if (isRtp(rtp) && rtp.getUnsignedMedium(SSRC_TAIL) != MARK && wanted.getAsBoolean()) {
      socket.send(rtp.setMedium(SSRC_TAIL, MARK), packet.sender().port(), packet.sender().host());
    }
  }

  /** RFC 5761 4 tells it from RTCP. */
  private static boolean isRtp(Buffer packet) {
    return packet.length() >= HEADER
        && packet.getUnsignedByte(0) >> 6 == VERSION
        && (packet.getUnsignedByte(1) < FIRST_RTCP_TYPE
            || packet.getUnsignedByte(1) > LAST_RTCP_TYPE);
  }
}
