package dev.mayday.location;

import dev.mayday.location.Shape.ArcBand;
import dev.mayday.location.Shape.Circle;
import dev.mayday.location.Shape.Ellipse;
import dev.mayday.location.Shape.Ellipsoid;
import dev.mayday.location.Shape.Point;
import dev.mayday.location.Shape.Polygon;
import dev.mayday.location.Shape.Prism;
import dev.mayday.location.Shape.Sphere;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * Reads one shape of RFC 5491 section 5. Its parts may come in any order and at any depth. A shape
 * with a position but without its measures is still that position.
 */
final class ShapeReader {
  /** RFC 5491 asks for at most 15. The cost of overlaying a tangled polygon grows as the square. */
  private static final int MAX_CORNERS = 128;

  private final XMLStreamReader reader;
  private final List<String> coordinates = new ArrayList<>(1);
  private boolean listed;
  private int dimensions;
  private @Nullable String system;
  private double radius = Double.NaN;
  private double major = Double.NaN;
  private double minor = Double.NaN;
  private double opening = Double.NaN;
  private double innerRadius;
  private double vertical;
  private double bearing;

  private ShapeReader(XMLStreamReader reader) {
    this.reader = reader;
  }

  static boolean isShape(String name) {
    return switch (name) {
      case "Point", "Circle", "Ellipse", "ArcBand", "Polygon", "Sphere", "Ellipsoid", "Prism" ->
          true;
      default -> false;
    };
  }

  /**
   * Reads from the shape's start tag to its end tag. Null if it holds no position.
   *
   * @throws IllegalArgumentException if its values are impossible; the element has been read
   */
  static @Nullable Shape read(XMLStreamReader reader) throws XMLStreamException {
    String kind = Xml.name(reader);
    ShapeReader parts = new ShapeReader(reader);
    parts.readParts();
    return parts.shape(kind);
  }

  private void readParts() throws XMLStreamException {
    if (system == null) {
      system = reader.getAttributeValue(null, "srsName");
    }
    while (Xml.nextChild(reader)) {
      switch (Xml.name(reader)) {
        case "pos" -> coordinates.add(Xml.text(reader));
        case "posList", "coordinates" -> {
          listed = true;
          dimensions = "3".equals(reader.getAttributeValue(null, "srsDimension")) ? 3 : 0;
          coordinates.add(Xml.text(reader));
        }
        case "radius", "outerRadius" -> radius = length();
        case "innerRadius" -> innerRadius = length();
        case "semiMajorAxis" -> major = length();
        case "semiMinorAxis" -> minor = length();
        case "verticalAxis", "height" -> vertical = orZero(length());
        case "orientation", "startAngle" -> bearing = orZero(angle()) % 360;
        case "openingAngle" -> opening = angle();
        case "interior" -> Xml.skip(reader);
        default -> readParts();
      }
    }
  }

  private double length() throws XMLStreamException {
    return Numbers.one(Xml.text(reader));
  }

  private double angle() throws XMLStreamException {
    String unit = reader.getAttributeValue(null, "uom");
    double value = Numbers.one(Xml.text(reader));
    return unit != null && unit.endsWith("9101") ? Math.toDegrees(value) : value;
  }

  private @Nullable Shape shape(String kind) {
    boolean ring = kind.equals("Polygon") || kind.equals("Prism");
    List<Position> positions = positions(ring, kind.equals("Prism"));
    if (positions.isEmpty()) {
      return null;
    }
    if (ring) {
      Polygon polygon = new Polygon(thinned(positions));
      return kind.equals("Prism") ? new Prism(polygon, vertical) : polygon;
    }
    Position center = positions.get(0);
    if (kind.equals("ArcBand") && radius >= 0 && innerRadius >= 0 && opening >= 0) {
      return new ArcBand(center, innerRadius, radius, bearing, Math.min(opening, 360));
    }
    if (major >= 0 && minor >= 0) {
      return kind.equals("Ellipsoid")
          ? new Ellipsoid(center, major, minor, Math.abs(vertical), bearing)
          : new Ellipse(center, major, minor, bearing);
    }
    if (radius >= 0) {
      return kind.equals("Sphere") ? new Sphere(center, radius) : new Circle(center, radius);
    }
    return new Point(center);
  }

  private List<Position> positions(boolean ring, boolean solid) {
    requireDegrees();
    List<Position> positions = new ArrayList<>(coordinates.size());
    for (String text : coordinates) {
      double[] numbers = Numbers.list(text);
      if (numbers.length == 0) {
        continue;
      }
      int step = ring && listed ? dimensionsOf(numbers, solid) : numbers.length;
      if (step < 2 || step > 3 || numbers.length % step != 0) {
        throw new IllegalArgumentException("a position needs two or three coordinates");
      }
      for (int i = 0; i < numbers.length; i += step) {
        positions.add(
            new Position(numbers[i], numbers[i + 1], step == 3 ? numbers[i + 2] : Double.NaN));
      }
    }
    return positions;
  }

  /** A closed ring shows its own dimensions, which senders' srsName often contradicts. */
  private int dimensionsOf(double[] ring, boolean solid) {
    boolean flat = closes(ring, 2);
    if (flat != closes(ring, 3)) {
      return flat ? 2 : 3;
    }
    return dimensions == 3 || (system == null ? solid : system.endsWith("4979")) ? 3 : 2;
  }

  private static boolean closes(double[] ring, int step) {
    int last = ring.length - step;
    return last > 0 && last % step == 0 && ring[0] == ring[last] && ring[1] == ring[last + 1];
  }

  /** WGS 84, and ETRS89 and NAD83, which are within two metres of it. */
  private void requireDegrees() {
    if (system != null
        && !system.isEmpty()
        && !system.contains("4326")
        && !system.contains("4979")
        && !system.contains("4258")
        && !system.contains("4269")) {
      throw new IllegalArgumentException("its coordinate system is not WGS 84");
    }
  }

  private static List<Position> thinned(List<Position> corners) {
    if (corners.size() <= MAX_CORNERS + 1) {
      return corners;
    }
    List<Position> kept = new ArrayList<>(MAX_CORNERS);
    for (int i = 0; i < MAX_CORNERS; i++) {
      kept.add(corners.get((int) ((long) i * corners.size() / MAX_CORNERS)));
    }
    return kept;
  }

  private static double orZero(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}
