package dev.mayday.sip.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.Parsed;
import dev.mayday.testing.Messages;
import dev.mayday.testing.TestData;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class StreamDecoderTest {
  private final AtomicLong halfSent = new AtomicLong();

  private static String head(String length) {
    return "MESSAGE sip:b@h SIP/2.0\r\nVia: SIP/2.0/TCP h\r\nFrom: <sip:a@h>;tag=1\r\n"
        + "To: <sip:b@h>\r\nCall-ID: c\r\nCSeq: 1 MESSAGE\r\nl: "
        + length
        + "\r\n\r\n";
  }

  private static String message(String body) {
    return head(Integer.toString(body.length())) + body;
  }

  @Property(seed = "4", tries = 200)
  void anySplitGivesTheSameMessagesAndKeepAlives(@ForAll long seed) {
    Random random = new Random(seed);
    String lineEnds = message("\r\n\r\n\r\n\r\n");
    String stream = "\r\n" + message("") + "\r\n\r\n" + lineEnds + "\r\n" + message("\0ÿ") + "\r\n";
    int most = 1 + random.nextInt(200);
    assertThat(decode(open(), stream, () -> 1 + random.nextInt(most)))
        .containsExactly(message(""), "ping", lineEnds, message("\0ÿ"));
  }

  @Test
  void theMessagesOfRfc4475ComeOutOfAStreamByteByByte() throws IOException {
    List<String> messages = new ArrayList<>();
    for (Path file : TestData.files("rfc4475")) {
      messages.add(new String(Messages.parse(Files.readAllBytes(file)).toBytes(), ISO_8859_1));
    }
    assertThat(decode(open(), String.join("", messages), () -> 1)).hasSize(13).isEqualTo(messages);
  }

  @Test
  void aMessageOverOneMebibyteGets513AndTheNextIsStillRead() {
    int largest = StreamDecoder.MAX_MESSAGE - head("1234567").length();
    String fits = message("x".repeat(largest));
    String stream = fits + message("x".repeat(largest + 1)) + message("next");
    assertThat(decode(open(), stream, () -> 50_000)).containsExactly(fits, "513", message("next"));
    assertThat(halfSent).hasValue(0);
  }

  @Test
  void headersWithoutEndBreakTheStream() {
    String endless = head("0").trim() + "\r\nX: " + "y".repeat(StreamDecoder.MAX_MESSAGE);
    assertThat(decode(open(), endless + message(""), () -> 50_000))
        .containsExactly("513", "STREAM");
  }

  @Test
  void anUnreadableLengthBreaksTheStream() {
    for (String length : List.of("-1", "many", "1\r\nContent-Length: 2")) {
      assertThat(decode(open(), head(length) + message(""), () -> 7))
          .containsExactly("400", "STREAM");
    }
  }

  @Test
  void halfSentMessagesShareOneBudgetThatSmallMessagesDoNotNeed() {
    String unfinished = head("1040000") + "x".repeat(1_039_999);
    List<EmbeddedChannel> hoarders = new ArrayList<>();
    for (int i = 0; i < 32; i++) {
      hoarders.add(open());
      assertThat(decode(hoarders.get(i), unfinished, () -> 600_000)).isEmpty();
    }
    assertThat(decode(open(), unfinished, () -> 600_000)).containsExactly("503", "STREAM");
    assertThat(decode(open(), message("call"), () -> 9)).containsExactly(message("call"));
    hoarders.forEach(EmbeddedChannel::finishAndReleaseAll);
    assertThat(halfSent).hasValue(0);
  }

  private EmbeddedChannel open() {
    return new EmbeddedChannel(new StreamDecoder(halfSent));
  }

  private static List<String> decode(EmbeddedChannel channel, String stream, IntSupplier sizes) {
    byte[] bytes = stream.getBytes(ISO_8859_1);
    for (int at = 0; at < bytes.length; ) {
      int size = Math.min(sizes.getAsInt(), bytes.length - at);
      channel.writeInbound(Unpooled.copiedBuffer(bytes, at, size));
      at += size;
    }
    return channel.inboundMessages().stream().map(StreamDecoderTest::describe).toList();
  }

  private static String describe(Object decoded) {
    if (decoded instanceof Parsed.Valid valid) {
      return new String(valid.message().toBytes(), ISO_8859_1);
    }
    if (decoded instanceof Parsed.Malformed malformed) {
      return Integer.toString(malformed.answer().status());
    }
    return decoded instanceof KeepAlive ? "ping" : decoded.toString();
  }
}
