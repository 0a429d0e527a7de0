package dev.mayday.lrf;

import dev.mayday.location.CivicAddress;
import dev.mayday.location.Location;
import dev.mayday.location.Location.Confidence;
import dev.mayday.location.Location.Distribution;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.location.Shape.ArcBand;
import dev.mayday.location.Shape.Circle;
import dev.mayday.location.Shape.Ellipse;
import dev.mayday.location.Shape.Ellipsoid;
import dev.mayday.location.Shape.Point;
import dev.mayday.location.Shape.Polygon;
import dev.mayday.location.Shape.Prism;
import dev.mayday.location.Shape.Sphere;
import dev.mayday.store.RecordReader;
import dev.mayday.store.RecordWriter;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A location and the time at which it was learnt. In the store a circle takes about 30 bytes, to
 * the precision at which PIDF-LO is written.
 */
record Fix(Location location, long epochMillis) {
  private static final double PER_DEGREE = 1e7;
  private static final double PER_UNIT = 1e4;
  private static final List<Distribution> DISTRIBUTIONS =
      List.of(Distribution.UNKNOWN, Distribution.NORMAL, Distribution.RECTANGULAR);

  private static final int NO_SHAPE = 0;
  private static final int POINT = 1;
  private static final int CIRCLE = 2;
  private static final int ELLIPSE = 3;
  private static final int ARC_BAND = 4;
  private static final int POLYGON = 5;
  private static final int SPHERE = 6;
  private static final int ELLIPSOID = 7;
  private static final int PRISM = 8;

  static Fix now(Location location) {
    return new Fix(location, System.currentTimeMillis());
  }

  /** Of two that were learnt at the same time, the second. */
  static @Nullable Fix later(@Nullable Fix one, @Nullable Fix other) {
    return one == null || (other != null && other.epochMillis >= one.epochMillis) ? other : one;
  }

  Instant time() {
    return Instant.ofEpochMilli(epochMillis);
  }

  void writeTo(RecordWriter out) {
    write(location.shape(), out);
    Map<String, String> civic = location.civic() == null ? Map.of() : location.civic().fields();
    out.list(civic.entrySet(), (each, field) -> each.text(field.getKey()).text(field.getValue()));
    Confidence confidence = location.confidence();
    out.flag(confidence != null);
    if (confidence != null) {
      measures(out, confidence.percent()).number(DISTRIBUTIONS.indexOf(confidence.distribution()));
    }
    out.text(location.method()).number(epochMillis);
  }

  static Fix read(RecordReader in) {
    Shape shape = shape(in);
    Map<String, String> fields = new LinkedHashMap<>();
    for (int left = in.integer(); left > 0; left--) {
      fields.put(in.text(), in.text());
    }
    Confidence confidence =
        in.flag()
            ? new Confidence(
                measure(in), DISTRIBUTIONS.get(Math.floorMod(in.integer(), DISTRIBUTIONS.size())))
            : null;
    CivicAddress civic = fields.isEmpty() ? null : new CivicAddress(fields);
    return new Fix(new Location(shape, civic, in.optionalText(), confidence), in.number());
  }

  private static void write(@Nullable Shape shape, RecordWriter out) {
    if (shape instanceof Point point) {
      write(out.number(POINT), point.center());
    } else if (shape instanceof Circle circle) {
      measures(write(out.number(CIRCLE), circle.center()), circle.radius());
    } else if (shape instanceof Sphere sphere) {
      measures(write(out.number(SPHERE), sphere.center()), sphere.radius());
    } else if (shape instanceof Ellipse oval) {
      write(out.number(ELLIPSE), oval.center());
      measures(out, oval.semiMajorAxis(), oval.semiMinorAxis(), oval.orientation());
    } else if (shape instanceof Ellipsoid egg) {
      write(out.number(ELLIPSOID), egg.center());
      measures(
          out, egg.semiMajorAxis(), egg.semiMinorAxis(), egg.verticalAxis(), egg.orientation());
    } else if (shape instanceof ArcBand band) {
      write(out.number(ARC_BAND), band.origin());
      measures(out, band.innerRadius(), band.outerRadius(), band.startAngle(), band.openingAngle());
    } else if (shape instanceof Polygon polygon) {
      out.number(POLYGON).list(polygon.outline(), Fix::write);
    } else if (shape instanceof Prism prism) {
      measures(out.number(PRISM).list(prism.outline(), Fix::write), prism.height());
    } else {
      out.number(NO_SHAPE);
    }
  }

  private static @Nullable Shape shape(RecordReader in) {
    return switch (in.integer()) {
      case NO_SHAPE -> null;
      case POINT -> new Point(position(in));
      case CIRCLE -> new Circle(position(in), measure(in));
      case SPHERE -> new Sphere(position(in), measure(in));
      case ELLIPSE -> new Ellipse(position(in), measure(in), measure(in), measure(in));
      case ELLIPSOID ->
          new Ellipsoid(position(in), measure(in), measure(in), measure(in), measure(in));
      case ARC_BAND ->
          new ArcBand(position(in), measure(in), measure(in), measure(in), measure(in));
      case POLYGON -> new Polygon(in.list(Fix::position));
      case PRISM -> new Prism(new Polygon(in.list(Fix::position)), measure(in));
      default -> throw new IllegalArgumentException("Not a shape");
    };
  }

  private static RecordWriter write(RecordWriter out, Position position) {
    out.number(Math.round(position.latitude() * PER_DEGREE))
        .number(Math.round(position.longitude() * PER_DEGREE))
        .flag(position.hasAltitude());
    return position.hasAltitude() ? measures(out, position.altitude()) : out;
  }

  private static Position position(RecordReader in) {
    return new Position(
        in.number() / PER_DEGREE, in.number() / PER_DEGREE, in.flag() ? measure(in) : Double.NaN);
  }

  private static RecordWriter measures(RecordWriter out, double... values) {
    for (double value : values) {
      out.number(Math.round(value * PER_UNIT));
    }
    return out;
  }

  private static double measure(RecordReader in) {
    return in.number() / PER_UNIT;
  }
}
