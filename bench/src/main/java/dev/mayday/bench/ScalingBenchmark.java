package dev.mayday.bench;

import dev.mayday.location.AccessNetwork;
import dev.mayday.location.Geolocation;
import dev.mayday.location.PidfLo;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.codec.StreamDecoder;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.MessageParser;
import dev.mayday.sip.message.Parsed;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.Uri;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Awkward input at a tenth of the limits and near them: the time should grow about tenfold. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xmx256m", "-XX:+UseSerialGC"})
public class ScalingBenchmark {
  /** What there is much of. */
  public enum Input {
    HEADERS,
    FOLDS,
    LIST_VALUES,
    URI_PARAMETERS,
    MIME_PARTS,
    XML_ELEMENTS,
    SMALL_SEGMENTS
  }

  @Param public Input input = Input.HEADERS;

  @Param({"1", "10"})
  public int scale;

  private Supplier<Object> work = Object::new;

  @Setup
  public void prepare() {
    int many = 10_000 * scale;
    work =
        switch (input) {
          case HEADERS -> reading("Geolocation: <cid:a@b>\n".repeat(48 * scale));
          case FOLDS -> reading("Geolocation: <cid:a@b>\n" + " ;x=1\n".repeat(many));
          case LIST_VALUES -> reading("Geolocation: " + "<cid:a>,".repeat(many) + "\n");
          case URI_PARAMETERS -> {
            String uri = "sip:a@b" + ";x=1;y".repeat(many);
            yield () -> Uri.of(uri).parameters().without("x").with("lr");
          }
          case MIME_PARTS -> {
            byte[] body = Samples.wire("--part\n\nx\n".repeat(many / 2) + Samples.MULTIPART);
            yield () ->
                Body.of("multipart/mixed;boundary=part", body)
                    .without(part -> part.type().is(MediaType.PIDF));
          }
          case XML_ELEMENTS -> {
            String filler = "<a b=''/>".repeat(many);
            byte[] xml = Samples.wire(Samples.PIDF.replace("<dm:device ", filler + "<dm:device "));
            yield () -> PidfLo.read(xml);
          }
          case SMALL_SEGMENTS -> {
            byte[] stream = withHeaders("Subject: " + "0123456789".repeat(many) + "\n");
            yield () -> inSegments(stream);
          }
        };
  }

  @Benchmark
  public Object read() {
    return work.get();
  }

  private static byte[] withHeaders(String headers) {
    return Samples.wire(Samples.INVITE.replace("Accept:", headers + "Accept:"));
  }

  private static Supplier<Object> reading(String headers) {
    byte[] bytes = withHeaders(headers);
    return () -> {
      SipMessage message = ((Parsed.Valid) MessageParser.parse(bytes)).message();
      return List.of(
          Geolocation.uris(message),
          AccessNetwork.of(message),
          message.edit().change(HeaderName.GEOLOCATION, value -> value + ";a").build().toBytes());
    };
  }

  private static Object inSegments(byte[] stream) {
    EmbeddedChannel channel = new EmbeddedChannel(new StreamDecoder(new AtomicLong()));
    for (int at = 0; at < stream.length; at += 64) {
      channel.writeInbound(Unpooled.copiedBuffer(stream, at, Math.min(64, stream.length - at)));
    }
    Parsed.Valid message = channel.readInbound();
    channel.finishAndReleaseAll();
    return message.message();
  }
}
