package dev.mayday.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import dev.mayday.sip.message.MessageParser;
import dev.mayday.sip.message.Parsed;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.transport.Protocol;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.SocketFactory;

/** The JDK's blocking sockets under a {@link ScriptedPeer}: they share nothing with the stack's. */
final class PeerSockets implements AutoCloseable {
  private static final Pattern LENGTH = Pattern.compile("(?im)^(?:content-length|l) *: *(\\d+)");

  record Arrival(SipMessage message, String text, Protocol protocol, InetSocketAddress from) {
    boolean isSameAs(Arrival other) {
      return text.equals(other.text);
    }
  }

  private interface Reading {
    void run() throws IOException;
  }

  private final InetSocketAddress address;
  private final DatagramSocket udp;
  private final ServerSocket tcp;
  private final Map<InetSocketAddress, Socket> connections = new ConcurrentHashMap<>();
  private final List<Arrival> arrivals = new ArrayList<>();
  private SocketFactory tls;

  PeerSockets(InetSocketAddress address, boolean acceptsTcp) {
    this.address = address;
    try {
      udp = new DatagramSocket(address);
      udp.setReceiveBufferSize(4 << 20);
      tcp = acceptsTcp ? new ServerSocket(address.getPort(), 50, address.getAddress()) : null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    inBackground(this::readDatagrams);
    if (tcp != null) {
      inBackground(this::accept);
    }
  }

  InetSocketAddress address() {
    return address;
  }

  void useForTls(SocketFactory factory) {
    tls = factory;
  }

  void send(byte[] bytes, InetSocketAddress to, Protocol protocol) {
    try {
      if (protocol == Protocol.UDP) {
        udp.send(new DatagramPacket(bytes, bytes.length, to));
        return;
      }
      Socket socket = connections.get(to);
      if (socket == null) {
        SocketFactory factory = protocol == Protocol.TLS ? tls : SocketFactory.getDefault();
        socket = factory.createSocket(to.getAddress(), to.getPort(), address.getAddress(), 0);
        read(socket, protocol);
      }
      socket.getOutputStream().write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  synchronized List<Arrival> arrivals() {
    return List.copyOf(arrivals);
  }

  synchronized Arrival await(String what, Predicate<Arrival> wanted) {
    long deadline = System.nanoTime() + Await.PATIENCE.toNanos();
    for (int next = 0; ; next++) {
      while (next == arrivals.size()) {
        long left = (deadline - System.nanoTime()) / 1_000_000;
        if (left <= 0) {
          String seen = arrivals.stream().map(a -> a.message().startLine()).collect(joining("\n"));
          throw new AssertionError("Waited in vain for " + what + ". Received:\n" + seen);
        }
        try {
          wait(left);
        } catch (InterruptedException e) {
          throw new AssertionError("Interrupted while waiting for " + what, e);
        }
      }
      if (wanted.test(arrivals.get(next))) {
        return arrivals.get(next);
      }
    }
  }

  private synchronized void arrived(byte[] bytes, Protocol protocol, InetSocketAddress from) {
    if (MessageParser.parse(bytes) instanceof Parsed.Valid valid) {
      arrivals.add(new Arrival(valid.message(), new String(bytes, ISO_8859_1), protocol, from));
      notifyAll();
    }
  }

  private void readDatagrams() throws IOException {
    byte[] buffer = new byte[65_535];
    while (true) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      udp.receive(packet);
      InetSocketAddress from = (InetSocketAddress) packet.getSocketAddress();
      arrived(Arrays.copyOf(buffer, packet.getLength()), Protocol.UDP, from);
    }
  }

  private void accept() throws IOException {
    while (true) {
      read(tcp.accept(), Protocol.TCP);
    }
  }

  private void read(Socket socket, Protocol protocol) throws IOException {
    InetSocketAddress from = (InetSocketAddress) socket.getRemoteSocketAddress();
    socket.setTcpNoDelay(true);
    connections.put(from, socket);
    inBackground(
        () -> {
          try (socket) {
            InputStream in = new BufferedInputStream(socket.getInputStream());
            for (byte[] message = next(in); message != null; message = next(in)) {
              arrived(message, protocol, from);
            }
          } finally {
            connections.remove(from, socket);
          }
        });
  }

  private static byte[] next(InputStream in) throws IOException {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    for (int lastFour = 0; lastFour != 0x0d0a0d0a; ) {
      int b = in.read();
      if (b < 0) {
        return null;
      }
      message.write(b);
      lastFour = lastFour << 8 | b;
    }
    Matcher length = LENGTH.matcher(message.toString(ISO_8859_1));
    message.write(in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0));
    return message.toByteArray();
  }

  private static void inBackground(Reading reading) {
    Thread thread =
        new Thread(
            () -> {
              try {
                reading.run();
              } catch (IOException closed) {
                // Closing the socket is how a reader is stopped.
              }
            },
            "scripted-peer");
    thread.setDaemon(true);
    thread.start();
  }

  void closeConnections() {
    connections.values().forEach(PeerSockets::close);
    connections.clear();
  }

  @Override
  public void close() {
    udp.close();
    if (tcp != null) {
      close(tcp);
    }
    closeConnections();
  }

  private static void close(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
