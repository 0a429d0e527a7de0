package dev.mayday.lab;

import dev.mayday.testing.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Stands between all parties, and drops or doubles a fifth of their datagrams. Each party has a
 * public address here, from which the others see it send. It takes no TCP.
 */
final class LossyNetwork implements AutoCloseable {
  private static final int ONE_IN = 10;

  private final Random random = new Random(112);
  private final Selector selector = Selector.open();
  private final Map<SocketAddress, DatagramChannel> publicSide = new HashMap<>();
  private final AtomicInteger harmed = new AtomicInteger();
  private final Thread relay = new Thread(this::relay, "lossy-network");
  private volatile boolean closed;

  /** The keys are the public addresses, and the values are where the parties really listen. */
  LossyNetwork(Map<InetSocketAddress, InetSocketAddress> parties) throws IOException {
    parties.forEach((shown, real) -> publicSide.put(real, open(shown, real)));
    relay.start();
  }

  private DatagramChannel open(InetSocketAddress shown, SocketAddress real) {
    try {
      DatagramChannel channel = DatagramChannel.open().bind(shown);
      channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, real);
      return channel;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void relay() {
    ByteBuffer datagram = ByteBuffer.allocate(65_535);
    try {
      while (!closed) {
        selector.select();
        for (SelectionKey key : List.copyOf(selector.selectedKeys())) {
          selector.selectedKeys().remove(key);
          SocketAddress sender = ((DatagramChannel) key.channel()).receive(datagram.clear());
          if (sender != null) {
            pass(datagram.flip(), sender, (SocketAddress) key.attachment());
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void pass(ByteBuffer datagram, SocketAddress sender, SocketAddress to)
      throws IOException {
    DatagramChannel from =
        publicSide.computeIfAbsent(
            sender,
            phone -> open(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), phone));
    int luck = random.nextInt(ONE_IN);
    int copies = luck == 0 ? 0 : luck == 1 ? 2 : 1;
    harmed.addAndGet(copies == 1 ? 0 : 1);
    for (int i = 0; i < copies; i++) {
      from.send(datagram.duplicate(), to);
    }
  }

  /** How many datagrams were dropped or doubled. */
  int harmed() {
    return harmed.get();
  }

  @Override
  public void close() throws IOException {
    closed = true;
    selector.wakeup();
    Await.until("the relay has stopped", () -> !relay.isAlive());
    selector.close();
    for (DatagramChannel channel : publicSide.values()) {
      channel.close();
    }
  }
}
