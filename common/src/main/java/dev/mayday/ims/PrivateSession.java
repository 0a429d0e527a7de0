package dev.mayday.ims;

import dev.mayday.sip.message.Syntax;
import java.util.Iterator;
import java.util.Locale;
import java.util.Set;

/**
 * A session description (RFC 8866) cut down to what media needs. The addresses that media is sent
 * to stay: hiding them takes a media relay (RFC 3323 5.2), which an E-CSCF is not.
 */
final class PrivateSession {
  /** Not among them: ssrc, whose cname names the user, and tool, identity, msid and cname. */
  private static final Set<String> ATTRIBUTES =
      Set.of(
          """
          sendrecv sendonly recvonly inactive rtpmap fmtp ptime maxptime framerate framesize \
          imageattr orient extmap mid group content bw-info curr des conf tcap pcfg acfg \
          rtcp rtcp-mux rtcp-fb rtcp-rsize rtcp-xr ecn-capable-rtp rtt-mixer \
          crypto 3ge2ae fingerprint setup connection \
          candidate remote-candidates end-of-candidates ice-lite ice-options ice-pwd ice-ufrag \
          path accept-types accept-wrapped-types max-size lang hlang-send hlang-recv"""
              .split(" "));

  private PrivateSession() {}

  /** The first description in the text, whatever stands around it; empty if there is none. */
  static String of(String text) {
    StringBuilder kept = new StringBuilder(text.length());
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
      String line = lines.next().strip();
      if (kept.isEmpty() ? !line.equals("v=0") : line.isEmpty()) {
        continue;
      }
      if (line.length() < 2 || line.charAt(1) != '=') {
        break;
      }
      String screened = screen(line);
      if (!screened.isEmpty()) {
        kept.append(screened).append("\r\n");
      }
    }
    return kept.toString();
  }

  private static String screen(String line) {
    return switch (line.charAt(0)) {
      case 'v', 'c', 'b', 't', 'r', 'z', 'm' -> line;
      case 'o' -> "o=- 1 " + versionIn(line) + " IN IP4 0.0.0.0";
      case 's' -> "s=-";
      case 'a' -> ATTRIBUTES.contains(attributeIn(line)) ? line : "";
      default -> "";
    };
  }

  /** RFC 3264 8: it tells a new offer from a repeated one. A user name may hold spaces. */
  private static String versionIn(String origin) {
    String[] fields = origin.split(" +", -1);
    String version = fields.length < 6 ? "" : fields[fields.length - 4];
    return Syntax.number(version) < 0 ? "1" : version;
  }

  private static String attributeIn(String line) {
    int colon = line.indexOf(':');
    return line.substring(2, colon < 0 ? line.length() : colon).toLowerCase(Locale.ROOT);
  }
}
