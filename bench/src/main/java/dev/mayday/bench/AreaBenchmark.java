package dev.mayday.bench;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.Location;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.routing.Decision;
import dev.mayday.routing.RoutingData;
import dev.mayday.routing.RoutingSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The 3,221 counties of the United States, from the folder that MAYDAY_TEST_DATA names. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class AreaBenchmark {
  private static final int CALLERS = 1 << 16;

  /** The loaded areas, and callers at random places in the contiguous states. */
  @State(Scope.Thread)
  public static class Country {
    final RoutingData data = load();
    final Location[] points = callers(Shape.Point::new);
    final Location[] circles = callers(centre -> new Shape.Circle(centre, 100));
    int next;
  }

  /** In a JVM that has done nothing before, as at a service's start. */
  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @OutputTimeUnit(TimeUnit.MILLISECONDS)
  @Warmup(iterations = 0)
  @Measurement(iterations = 1)
  @Fork(5)
  public RoutingData loadCold() {
    return load();
  }

  @Benchmark
  public Decision lookUpPoint(Country country) {
    return country.data.route(ServiceUrn.SOS, country.points[country.next++ & (CALLERS - 1)]);
  }

  /** With a radius of 100 m, so that some lie across a border. */
  @Benchmark
  public Decision lookUpCircle(Country country) {
    return country.data.route(ServiceUrn.SOS, country.circles[country.next++ & (CALLERS - 1)]);
  }

  private static RoutingData load() {
    String folder =
        Objects.requireNonNull(System.getenv("MAYDAY_TEST_DATA"), "MAYDAY_TEST_DATA is not set");
    RoutingSettings.Boundaries counties =
        new RoutingSettings.Boundaries(
            Path.of(folder, "geojson", "us-counties.geojson"),
            "sip:{id}@psap.test",
            "{NAME}",
            RoutingSettings.DEFAULT_SERVICE);
    return Samples.load(List.of(counties), null);
  }

  private static Location[] callers(Function<Position, Shape> shape) {
    Random random = new Random(1);
    return Stream.generate(
            () -> new Position(random.nextDouble(33, 48), random.nextDouble(-120, -80)))
        .limit(CALLERS)
        .map(position -> Location.of(shape.apply(position), "GPS"))
        .toArray(Location[]::new);
  }
}
