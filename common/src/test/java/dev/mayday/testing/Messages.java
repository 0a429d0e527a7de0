package dev.mayday.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.MessageParser;
import dev.mayday.sip.message.Parsed;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;

/** Messages for tests. */
public final class Messages {
  private Messages() {}

  /** The bytes of a text block, with CRLF for each line end. */
  public static byte[] wire(String text) {
    return text.replace("\r\n", "\n").replace("\n", "\r\n").getBytes(UTF_8);
  }

  public static SipMessage parse(byte[] bytes) {
    Parsed parsed = MessageParser.parse(bytes);
    if (parsed instanceof Parsed.Valid valid) {
      return valid.message();
    }
    throw new AssertionError(parsed + " in:\n" + new String(bytes, UTF_8));
  }

  public static SipRequest request(String text) {
    return (SipRequest) parse(wire(text));
  }

  /** Begins a request outside any dialog, with all that it must have except a Via. */
  public static Editor<SipRequest> request(String method, String uri) {
    return SipRequest.of(method, Uri.of(uri))
        .add(HeaderName.FROM, "<sip:caller@lab.test>;tag=" + Identifiers.tag())
        .add(HeaderName.TO, "<" + uri + ">")
        .add(HeaderName.CALL_ID, Identifiers.token())
        .add(HeaderName.CSEQ, "1 " + method);
  }
}
