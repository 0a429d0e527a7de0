package dev.mayday.sip.message;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A host with an optional port.
 *
 * @param host a name or an address; an IPv6 address has no brackets here
 * @param port {@link #NO_PORT} where none was given
 */
public record HostPort(String host, int port) {
  public static final int NO_PORT = -1;

  /** Reads {@code host}, {@code host:port} or {@code [::1]:port}; null if it is none of them. */
  public static @Nullable HostPort parse(String text) {
    boolean bracketed = text.startsWith("[");
    int close = bracketed ? text.indexOf(']') : 0;
    if (close < 0) {
      return null;
    }
    int colon = text.indexOf(':', close);
    String host = (colon < 0 ? text : text.substring(0, colon)).trim();
    if (bracketed) {
      host = host.length() == close + 1 ? host.substring(1, close) : "";
    }
    long port = colon < 0 ? NO_PORT : Syntax.number(text.substring(colon + 1).trim());
    boolean validPort = colon < 0 || (port >= 0 && port <= 65_535);
    return validPort && isHost(host) ? new HostPort(host, (int) port) : null;
  }

  public static HostPort of(InetSocketAddress address) {
    return new HostPort(address.getAddress().getHostAddress(), address.getPort());
  }

  private static boolean isHost(String host) {
    for (int i = 0; i < host.length(); i++) {
      char c = host.charAt(i);
      boolean alphanumeric = c < 128 && Character.isLetterOrDigit(c);
      if (!alphanumeric && c != '.' && c != '-' && c != '_' && c != ':' && c != '%') {
        return false;
      }
    }
    return !host.isEmpty() && host.length() <= 255;
  }

  public int portOr(int usual) {
    return port == NO_PORT ? usual : port;
  }

  @Override
  public String toString() {
    String name = host.indexOf(':') < 0 ? host : "[" + host + "]";
    return port == NO_PORT ? name : name + ":" + port;
  }
}
