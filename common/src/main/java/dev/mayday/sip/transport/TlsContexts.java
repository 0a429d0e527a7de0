package dev.mayday.sip.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.nio.file.Path;
import java.util.Objects;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A listener's certificate and trust. Nothing of TLS is loaded until it is set or needed. */
final class TlsContexts {
  private @Nullable SslContext server;
  private @Nullable SslContext client;

  /** Reads the files now, so that a bad one stops the start and not a call. */
  TlsContexts(String listenerName, ListenerSettings.@Nullable Tls settings) {
    if (settings == null) {
      return;
    }
    Path certificate = settings.certificate();
    Path key = settings.key();
    try {
      SslContextBuilder connecting = connecting();
      if (certificate != null && key != null) {
        server = SslContextBuilder.forServer(certificate.toFile(), key.toFile()).build();
        connecting.keyManager(certificate.toFile(), key.toFile());
      } else if (settings.listen() != null) {
        throw new IllegalArgumentException("to listen, it needs a certificate and a key");
      }
      if (settings.trust() != null) {
        connecting.trustManager(settings.trust().toFile());
      }
      client = connecting.build();
    } catch (SSLException | IllegalArgumentException e) {
      throw new ListenException(listenerName + ".tls: " + e.getMessage(), e);
    }
  }

  private static SslContextBuilder connecting() {
    return SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
  }

  ChannelHandler accepting() {
    return Objects.requireNonNull(server).newHandler(Sockets.ALLOCATOR);
  }

  /** Secures a connection that was just opened, and checks the peer's name. */
  Future<Void> handshake(Channel channel, String serverName, int port) {
    Promise<Void> secured = Promise.promise();
    try {
      SslHandler handler = client().newHandler(Sockets.ALLOCATOR, serverName, port);
      channel.pipeline().addLast(handler);
      handler.handshakeFuture().addListener(done -> secured.complete(null, done.cause()));
    } catch (SSLException e) {
      Sockets.whenDone(channel.close()).onComplete(closed -> secured.fail(e));
    }
    return secured.future();
  }

  private synchronized SslContext client() throws SSLException {
    if (client == null) {
      client = connecting().build();
    }
    return client;
  }
}
