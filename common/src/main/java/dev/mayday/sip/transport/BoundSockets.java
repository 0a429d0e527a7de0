package dev.mayday.sip.transport;

import dev.mayday.sip.message.HostPort;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.vertx.core.Future;
import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The sockets of one listener, bound and not yet read from. */
record BoundSockets(Loop loop, Channel udp, Channel tcp, @Nullable Channel tls) {
  private static final int TRIES_FOR_A_FREE_PORT = 20;

  /** Binds all of them or none. */
  static Future<BoundSockets> bind(ListenerSettings settings, Sockets sockets, Loop loop) {
    Future<BoundSockets> plain = bindPlain(settings, sockets, loop, TRIES_FOR_A_FREE_PORT);
    InetSocketAddress secure = settings.tls() == null ? null : settings.tls().listen();
    if (secure == null) {
      return plain;
    }
    return plain.compose(
        bound ->
            explained(server(secure, sockets, loop), settings.name() + ".tls", secure, "TLS")
                .map(tls -> new BoundSockets(loop, bound.udp, bound.tcp, tls))
                .recover(cause -> bound.close().transform(closed -> Future.failedFuture(cause))));
  }

  private static Future<BoundSockets> bindPlain(
      ListenerSettings settings, Sockets sockets, Loop loop, int tries) {
    InetSocketAddress wanted = settings.listen();
    return explained(server(wanted, sockets, loop), settings.name(), wanted, "TCP")
        .compose(
            tcp -> {
              int port = ((InetSocketAddress) tcp.localAddress()).getPort();
              InetSocketAddress same = new InetSocketAddress(wanted.getAddress(), port);
              return explained(datagrams(same, sockets, loop), settings.name(), same, "UDP")
                  .map(udp -> new BoundSockets(loop, udp, tcp, null))
                  .recover(cause -> close(tcp).transform(closed -> Future.failedFuture(cause)));
            })
        .recover(
            cause ->
                wanted.getPort() == 0 && tries > 1
                    ? bindPlain(settings, sockets, loop, tries - 1)
                    : Future.failedFuture(cause));
  }

  private static Future<Channel> server(InetSocketAddress address, Sockets sockets, Loop loop) {
    Channel server = sockets.server();
    server.config().setAutoRead(false);
    server.config().setOption(ChannelOption.SO_REUSEADDR, true);
    return Sockets.whenDone(loop.eventLoop().register(server))
        .compose(registered -> Sockets.whenDone(server.bind(address)))
        .recover(cause -> close(server).transform(closed -> Future.failedFuture(cause)));
  }

  private static Future<Channel> datagrams(InetSocketAddress address, Sockets sockets, Loop loop) {
    return Sockets.whenDone(
        sockets
            .datagrams(address)
            .group(loop.eventLoop())
            .option(ChannelOption.AUTO_READ, false)
            .option(ChannelOption.AUTO_CLOSE, false) // One bad recipient must not close the socket.
            .handler(new ChannelInboundHandlerAdapter())
            .bind(address));
  }

  private static Future<Channel> explained(
      Future<Channel> binding, String key, InetSocketAddress address, String protocol) {
    return binding.recover(
        cause -> {
          String reason = Objects.toString(cause.getMessage(), cause.toString());
          String message =
              "%s.listen: cannot listen on %s (%s): %s"
                  .formatted(
                      key,
                      new HostPort(address.getHostString(), address.getPort()),
                      protocol,
                      reason.substring(reason.lastIndexOf(':') + 1).trim());
          return Future.failedFuture(new ListenException(message, cause));
        });
  }

  Future<Void> close() {
    return Future.join(close(udp), close(tcp), close(tls)).mapEmpty();
  }

  private static Future<Channel> close(@Nullable Channel channel) {
    return channel == null ? Future.succeededFuture() : Sockets.whenDone(channel.close());
  }
}
