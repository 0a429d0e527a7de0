package dev.mayday.service;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import java.util.function.Predicate;

/** The IP addresses that share a prefix, as in {@code 10.1.0.0/16}. */
final class AddressRange {
  /** Loopback, RFC 1918 and RFC 4193. */
  static final List<String> LOCAL =
      List.of("127.0.0.0/8", "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "::1", "fc00::/7");

  private final byte[] prefix;
  private final int bits;

  /** A lone address is a range of one. */
  AddressRange(String text) {
    String[] parts = text.split("/", 2);
    byte[] address = NetUtil.createByteArrayFromIpAddressString(parts[0]);
    if (address == null
        || (parts.length == 2
            && (!parts[1].matches("\\d{1,3}")
                || Integer.parseInt(parts[1]) > 8 * address.length))) {
      throw new IllegalArgumentException(
          "expected an IP address or a range such as 10.1.0.0/16, not \"" + text + "\"");
    }
    prefix = address;
    bits = parts.length == 2 ? Integer.parseInt(parts[1]) : 8 * address.length;
  }

  static Predicate<InetAddress> anyOf(List<AddressRange> ranges) {
    return address -> {
      byte[] bytes = address.getAddress();
      for (AddressRange range : ranges) {
        if (range.holds(bytes)) {
          return true;
        }
      }
      return false;
    };
  }

  private boolean holds(byte[] address) {
    if (address.length != prefix.length) {
      return false;
    }
    for (int i = 0; 8 * i < bits; i++) {
      int mask = (0xff00 >> Math.min(8, bits - 8 * i)) & 0xff;
      if (((address[i] ^ prefix[i]) & mask) != 0) {
        return false;
      }
    }
    return true;
  }
}
