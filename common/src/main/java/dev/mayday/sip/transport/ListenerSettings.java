package dev.mayday.sip.transport;

import dev.mayday.sip.message.HostPort;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where a {@link Listener} listens, and to whom.
 *
 * @param listen for UDP and TCP; port 0 takes any free port
 * @param advertise null for the bound address; without a port, the bound port
 * @param maxConnections beyond this many accepted connections, the one idle longest is closed
 * @param group the DNS name of all the service's replicas; see {@link Listener#reachedAt}
 */
public record ListenerSettings(
    String name,
    InetSocketAddress listen,
    @Nullable HostPort advertise,
    Predicate<InetAddress> trusted,
    boolean facesPhones,
    @Nullable Tls tls,
    int maxConnections,
    @Nullable HostPort group) {

  public static final int MAX_CONNECTIONS = 10_000;

  /** For a service that has no replicas. */
  public ListenerSettings(
      String name,
      InetSocketAddress listen,
      @Nullable HostPort advertise,
      Predicate<InetAddress> trusted,
      boolean facesPhones,
      @Nullable Tls tls,
      int maxConnections) {
    this(name, listen, advertise, trusted, facesPhones, tls, maxConnections, null);
  }

  /**
   * PEM files, and where to listen. A side that only connects needs no more than {@code trust}.
   *
   * @param advertise null for the listener's advertised host with the bound TLS port
   * @param trust null for the JVM's own authorities
   */
  public record Tls(
      @Nullable InetSocketAddress listen,
      @Nullable HostPort advertise,
      @Nullable Path certificate,
      @Nullable Path key,
      @Nullable Path trust) {}

  /** A listener without TLS that is open to all. */
  public static ListenerSettings open(String name, InetSocketAddress listen) {
    return new ListenerSettings(name, listen, null, address -> true, false, null, MAX_CONNECTIONS);
  }

  public ListenerSettings with(Tls other) {
    return new ListenerSettings(
        name, listen, advertise, trusted, facesPhones, other, maxConnections, group);
  }
}
