package dev.mayday.bench;

import dev.mayday.routing.RoutingData;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Loads a million cells in OpenCelliD's columns, once in each JVM, whose whole heap is 128 MiB. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(
    value = 3,
    jvmArgs = {"-Xmx128m", "-XX:+UseSerialGC"})
public class CellsBenchmark {
  private static final int ROWS = 1_000_000;

  private final Path file = write();

  @Benchmark
  public RoutingData loadAMillion() {
    return Samples.load(List.of(), file);
  }

  @TearDown
  public void delete() throws IOException {
    Files.delete(file);
  }

  private static Path write() {
    Random random = new Random(1);
    try {
      Path file = Files.createTempFile("cells", ".csv");
      try (Writer out = Files.newBufferedWriter(file)) {
        out.write("radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable\n");
        for (int cell = 0; cell < ROWS; cell++) {
          double longitude = random.nextInt(9_000_000, 17_000_000) / 1e6;
          double latitude = random.nextInt(46_000_000, 49_000_000) / 1e6;
          out.write("LTE,1,1," + cell % 5000 + "," + cell + ",0,");
          out.write(longitude + "," + latitude + ",1000,12,1\n");
        }
      }
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
