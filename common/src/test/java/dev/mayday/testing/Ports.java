package dev.mayday.testing;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Free ports, below the range from which the kernel takes those of outgoing connections. */
public final class Ports {
  private static final int FIRST = 10_000;
  private static final int COUNT = 14_000;
  private static final AtomicInteger next =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(COUNT));

  private Ports() {}

  /** A loopback port that is free for both UDP and TCP, and that no other test was given. */
  public static int free() {
    while (true) {
      // Every fourth one, because SIPp and baresip also take the ports just above theirs.
      int port = FIRST + next.addAndGet(4) % COUNT;
      if (isFree(port)) {
        return port;
      }
    }
  }

  private static boolean isFree(int port) {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket tcp = new ServerSocket(port, 1, loopback);
        DatagramSocket udp = new DatagramSocket(port, loopback)) {
      return tcp.isBound() && udp.isBound();
    } catch (IOException taken) {
      return false;
    }
  }
}
