package dev.mayday.ims;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import java.util.ArrayList;
import java.util.List;

/**
 * What is left of a body under privacy: the session description, and what the caller chose to say.
 * Location objects go, and so do an eCall's data, additional data (RFC 7852), pictures and any type
 * that is not known here, since each can hold a position or a name.
 */
final class PrivateBody {
  private static final String TEXT = "text/plain";

  private PrivateBody() {}

  /** TS 24.229 5.11.1: a lone remaining part becomes the whole body. */
  static Body of(Body body) {
    List<Body> kept = new ArrayList<>(2);
    for (Body leaf : body.leaves()) {
      kept.add(screen(leaf));
    }
    return Body.mixed(kept);
  }

  private static Body screen(Body part) {
    if (part.isMalformed() || part.header("Content-Type") == null) {
      return session(part); // The call needs its offer, however badly that is wrapped.
    }
    return switch (part.type().name()) {
      case MediaType.SDP -> session(part);
      case "message/cpim" -> unwrapped(part);
      case "message/sipfrag" -> statusLine(part);
      case TEXT,
          "application/dtmf",
          "application/dtmf-relay",
          "application/im-iscomposing+xml",
          "application/media_control+xml",
          "application/vnd.3gpp.sms" ->
          content(part);
      default -> Body.EMPTY;
    };
  }

  private static Body session(Body part) {
    String description = PrivateSession.of(octets(part));
    return disposedAs(part, Body.of(MediaType.SDP, description.getBytes(ISO_8859_1)));
  }

  /** Without the part's own headers: a Content-ID is often made of the user's address. */
  private static Body content(Body part) {
    // A missing delimiter, or a wrong label, can leave a location object inside any part.
    if (part.header("Content-Encoding") != null
        || octets(part).contains("urn:ietf:params:xml:ns:pidf")) {
      return Body.EMPTY;
    }
    String charset = part.type().parameter("charset");
    String type =
        part.type().name()
            + (charset != null && Syntax.isToken(charset) ? ";charset=" + charset : "");
    return disposedAs(part, Body.of(type, part.content()));
  }

  private static Body disposedAs(Body original, Body screened) {
    String disposition = original.header("Content-Disposition");
    return disposition == null
        ? screened
        : screened.withHeader("Content-Disposition", Parameters.before(disposition));
  }

  /** The text inside an envelope whose From names the user (RFC 3862). */
  private static Body unwrapped(Body part) {
    String type = null;
    String envelope = octets(part);
    for (int start = 0, end; (end = envelope.indexOf('\n', start)) >= 0; start = end + 1) {
      String line = envelope.substring(start, end).strip();
      if (line.regionMatches(true, 0, "Content-Type:", 0, 13)) {
        type = line.substring(13).strip();
      } else if (line.isEmpty() && type != null) {
        boolean isText = MediaType.parse(type).is(TEXT);
        byte[] text = envelope.substring(end + 1).getBytes(ISO_8859_1);
        return isText ? content(Body.of(type, text)) : Body.EMPTY;
      }
    }
    return Body.EMPTY;
  }

  /** The progress of a transfer (RFC 3515 2.4.5), without the headers that may follow it. */
  private static Body statusLine(Body part) {
    String fragment = octets(part);
    boolean isResponse = fragment.startsWith("SIP/2.0 ") && fragment.length() >= 11;
    int status = isResponse ? (int) Syntax.number(fragment.substring(8, 11)) : -1;
    return status < 100
        ? Body.EMPTY
        : Body.of(
            "message/sipfrag", "SIP/2.0 " + status + " " + SipResponse.phrase(status) + "\r\n");
  }

  private static String octets(Body part) {
    return new String(part.content(), ISO_8859_1);
  }
}
