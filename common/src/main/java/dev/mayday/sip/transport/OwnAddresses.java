package dev.mayday.sip.transport;

import dev.mayday.sip.message.HostPort;
import io.netty.util.NetUtil;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names by which one bound socket is known: the one it advertises, and all that reach it. */
final class OwnAddresses {
  private final InetSocketAddress bound;
  private final HostPort advertised;
  private final int usualPort;
  private final Set<String> boundHosts = new HashSet<>();

  OwnAddresses(InetSocketAddress bound, @Nullable HostPort advertise, Protocol protocol) {
    this.bound = bound;
    this.usualPort = protocol.usualPort();
    List<InetAddress> addresses =
        bound.getAddress().isAnyLocalAddress() ? ofThisHost() : List.of(bound.getAddress());
    for (InetAddress address : addresses) {
      boundHosts.add(NetUtil.toAddressString(address));
      if (address.isLoopbackAddress()) {
        boundHosts.add("localhost");
      }
    }
    advertised =
        advertise == null
            ? new HostPort(NetUtil.toAddressString(mostReachable(addresses)), bound.getPort())
            : new HostPort(advertise.host(), advertise.portOr(bound.getPort()));
  }

  private static List<InetAddress> ofThisHost() {
    return NetUtil.NETWORK_INTERFACES.stream().flatMap(NetworkInterface::inetAddresses).toList();
  }

  private static InetAddress mostReachable(List<InetAddress> addresses) {
    return addresses.size() == 1
        ? addresses.get(0)
        : addresses.stream()
            .filter(address -> address instanceof Inet4Address && !address.isLoopbackAddress())
            .findFirst()
            .orElse(InetAddress.getLoopbackAddress());
  }

  InetSocketAddress bound() {
    return bound;
  }

  HostPort advertised() {
    return advertised;
  }

  boolean include(HostPort address) {
    int port = address.portOr(usualPort);
    if (address.host().equalsIgnoreCase(advertised.host())) {
      // A name without a port leads here through its SRV records.
      boolean byName = address.port() == HostPort.NO_PORT && literal(address.host()) == null;
      if (byName || port == advertised.port()) {
        return true;
      }
    }
    if (port != bound.getPort()) {
      return false;
    }
    InetAddress literal = literal(address.host());
    return boundHosts.contains(
        literal == null
            ? address.host().toLowerCase(Locale.ROOT)
            : NetUtil.toAddressString(literal));
  }

  private static @Nullable InetAddress literal(String host) {
    return NetUtil.createInetAddressFromIpAddressString(host);
  }
}
