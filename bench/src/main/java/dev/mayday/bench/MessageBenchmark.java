package dev.mayday.bench;

import dev.mayday.location.LocationReading;
import dev.mayday.location.PidfLo;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.MessageParser;
import dev.mayday.sip.message.Parsed;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** What each service does to an emergency INVITE. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class MessageBenchmark {
  private final byte[] invite = Samples.wire(Samples.INVITE);
  private final byte[] pidf = Samples.wire(Samples.PIDF);

  @Benchmark
  public Parsed parse() {
    return MessageParser.parse(invite);
  }

  /** From bytes to bytes, with a proxy's edits. */
  @Benchmark
  public byte[] forward() {
    return ((Parsed.Valid) MessageParser.parse(invite))
        .message()
        .edit()
        .set(HeaderName.MAX_FORWARDS, "69")
        .replaceFirst(HeaderName.ROUTE, "<sip:127.0.0.1:25070;lr>")
        .push(HeaderName.RECORD_ROUTE, "<sip:127.0.0.1:25062;lr>")
        .push(HeaderName.VIA, "SIP/2.0/TCP 127.0.0.1:25062;branch=z9hG4bK0123456789abcdef")
        .build()
        .toBytes();
  }

  @Benchmark
  public LocationReading readPidfLo() {
    return PidfLo.read(pidf);
  }
}
