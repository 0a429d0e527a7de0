package dev.mayday.sip.transport;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The event loops, listeners and resolver of one service. */
public final class Transport {
  private final Sockets sockets;
  private final List<Loop> loops;
  private final long halfSentMillis;
  private final Receiver receiver;
  private final List<InetSocketAddress> nameServerAddresses;
  private final Resolver resolver;
  private final List<SocketListener> listeners = new CopyOnWriteArrayList<>();
  private final AtomicInteger turn = new AtomicInteger();
  private @Nullable NameServers nameServers;

  /**
   * Binds nothing yet.
   *
   * @param nameServers empty for the system's
   * @param halfSentMillis how long a message on a stream may take from its first byte to its last
   */
  public Transport(
      Vertx vertx,
      int loops,
      List<InetSocketAddress> nameServers,
      long halfSentMillis,
      Receiver receiver) {
    this.halfSentMillis = halfSentMillis;
    this.sockets = new Sockets(vertx.isNativeTransportEnabled());
    this.loops = Stream.generate(() -> new Loop(vertx)).limit(loops).toList();
    this.receiver = receiver;
    this.nameServerAddresses = nameServers;
    this.resolver = new DnsResolver(this.loops.get(0), this::nameServers);
  }

  /** Binds a listener, which reads nothing until {@link #start}; else {@link ListenException}. */
  public Future<Listener> bind(ListenerSettings settings) {
    return Future.succeededFuture()
        .map(nothing -> new TlsContexts(settings.name(), settings.tls()))
        .compose(
            tls ->
                BoundSockets.bind(settings, sockets, nextLoop())
                    .map(bound -> new SocketListener(settings, bound, tls, this)))
        .map(
            listener -> {
              listeners.add(listener);
              return listener;
            });
  }

  public void start() {
    listeners.forEach(SocketListener::start);
  }

  public List<Loop> loops() {
    return loops;
  }

  public List<Listener> listeners() {
    return List.copyOf(listeners);
  }

  public Resolver resolver() {
    return resolver;
  }

  /** {@code epoll} or {@code NIO}. */
  public String kind() {
    return sockets.epoll() ? "epoll" : "NIO";
  }

  public int connectionCount() {
    return listeners.stream().mapToInt(SocketListener::connectionCount).sum();
  }

  public synchronized Future<Void> close() {
    loops.forEach(Loop::close);
    if (nameServers != null) {
      nameServers.close();
    }
    return Future.join(listeners.stream().map(SocketListener::close).toList()).mapEmpty();
  }

  Sockets sockets() {
    return sockets;
  }

  long halfSentMillis() {
    return halfSentMillis;
  }

  Receiver receiver() {
    return receiver;
  }

  Loop nextLoop() {
    return loops.get(Math.floorMod(turn.getAndIncrement(), loops.size()));
  }

  /** Made on first use: a service that is given only addresses never needs it. */
  private synchronized NameServers nameServers() {
    if (nameServers == null) {
      nameServers = new NameServers(loops.get(0), sockets, nameServerAddresses);
    }
    return nameServers;
  }
}
