package dev.mayday.location;

import static dev.mayday.location.Position.decimal;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/**
 * The geodetic shapes of RFC 5491 section 5. Lengths are in metres, and angles in degrees clockwise
 * from north. A constructor refuses impossible values with an {@link IllegalArgumentException}.
 */
public sealed interface Shape {
  /** The one position that stands for the whole shape. */
  Position center();

  /** The edge of the ground that the shape covers, not closed. A point's is the point. */
  List<Position> outline();

  /** No part of the shape is further than this many metres from {@link #center()}. */
  double reach();

  /** For a person: {@code within 25 m of 48.2085, 16.3731}. */
  String describe();

  /** The outline as a GeoJSON geometry, which has longitude first. */
  default String toGeoJson() {
    List<Position> outline = outline();
    if (outline.size() == 1) {
      return "{\"type\":\"Point\",\"coordinates\":" + coordinates(outline.get(0)) + "}";
    }
    StringJoiner ring = new StringJoiner(",", "{\"type\":\"Polygon\",\"coordinates\":[[", "]]}");
    outline.forEach(position -> ring.add(coordinates(position)));
    return ring.add(coordinates(outline.get(0))).toString();
  }

  /** A shape that covers a circle on the ground. */
  sealed interface Round extends Shape {
    double radius();

    @Override
    default List<Position> outline() {
      return oval(center(), radius(), radius(), 0);
    }

    @Override
    default double reach() {
      return radius();
    }
  }

  /** A shape that covers an ellipse on the ground. */
  sealed interface Oval extends Shape {
    double semiMajorAxis();

    double semiMinorAxis();

    double orientation();

    @Override
    default List<Position> outline() {
      return oval(center(), semiMajorAxis(), semiMinorAxis(), orientation());
    }

    @Override
    default double reach() {
      return Math.max(semiMajorAxis(), semiMinorAxis());
    }
  }

  record Point(Position center) implements Shape {
    @Override
    public List<Position> outline() {
      return List.of(center);
    }

    @Override
    public double reach() {
      return 0;
    }

    @Override
    public String describe() {
      return "at " + center;
    }
  }

  record Circle(Position center, double radius) implements Round {
    public Circle {
      requireLength(radius);
    }

    @Override
    public String describe() {
      return "within " + decimal(radius) + " m of " + center;
    }
  }

  record Ellipse(Position center, double semiMajorAxis, double semiMinorAxis, double orientation)
      implements Oval {
    public Ellipse {
      requireLength(semiMajorAxis);
      requireLength(semiMinorAxis);
      requireAngle(orientation);
    }

    @Override
    public String describe() {
      return "within "
          + decimal(semiMajorAxis)
          + " by "
          + decimal(semiMinorAxis)
          + " m of "
          + center;
    }
  }

  /**
   * A sector of a ring about {@code origin}, usually an antenna. The caller is not at the origin.
   */
  record ArcBand(
      Position origin,
      double innerRadius,
      double outerRadius,
      double startAngle,
      double openingAngle)
      implements Shape {
    public ArcBand {
      requireLength(innerRadius);
      requireLength(outerRadius);
      requireAngle(startAngle);
      requireAngle(openingAngle);
    }

    @Override
    public Position center() {
      return origin.moved((innerRadius + outerRadius) / 2, startAngle + openingAngle / 2);
    }

    @Override
    public List<Position> outline() {
      int steps = 1 + (int) (Math.abs(openingAngle) / 12);
      List<Position> outline = new ArrayList<>();
      for (int i = steps; i >= 0; i--) {
        outline.add(origin.moved(outerRadius, startAngle + openingAngle * i / steps));
      }
      for (int i = 0; i <= (innerRadius == 0 ? 0 : steps); i++) {
        outline.add(origin.moved(innerRadius, startAngle + openingAngle * i / steps));
      }
      return outline;
    }

    @Override
    public double reach() {
      return 2 * Math.max(innerRadius, outerRadius);
    }

    @Override
    public String describe() {
      return decimal(innerRadius)
          + " to "
          + decimal(outerRadius)
          + " m from "
          + origin
          + ", on a bearing of "
          + decimal(startAngle)
          + " to "
          + decimal(startAngle + openingAngle)
          + " degrees";
    }
  }

  /** The first vertex may be given again at the end. It is kept once. */
  record Polygon(List<Position> outline) implements Shape {
    private static final double METRES_PER_DEGREE = 111_320;

    public Polygon {
      int last = outline.size() - 1;
      boolean closed = last > 0 && outline.get(0).equals(outline.get(last));
      outline = List.copyOf(closed ? outline.subList(0, last) : outline);
      if (outline.size() < 3) {
        throw new IllegalArgumentException("a polygon needs three corners");
      }
    }

    @Override
    public Position center() {
      Position first = outline.get(0);
      double north = 0;
      double east = 0;
      for (Position corner : outline) {
        north += corner.latitude() - first.latitude();
        east += Math.IEEEremainder(corner.longitude() - first.longitude(), 360);
      }
      return new Position(
          first.latitude() + north / outline.size(),
          Math.IEEEremainder(first.longitude() + east / outline.size(), 360));
    }

    @Override
    public double reach() {
      Position center = center();
      double degrees = 0;
      for (Position corner : outline) {
        double east = Math.IEEEremainder(corner.longitude() - center.longitude(), 360);
        degrees = Math.max(degrees, Math.hypot(corner.latitude() - center.latitude(), east));
      }
      return degrees * METRES_PER_DEGREE;
    }

    @Override
    public String describe() {
      return "in a polygon of " + outline.size() + " corners around " + center();
    }
  }

  record Sphere(Position center, double radius) implements Round {
    public Sphere {
      requireLength(radius);
    }

    @Override
    public String describe() {
      return new Circle(center, radius).describe() + altitude(center);
    }
  }

  record Ellipsoid(
      Position center,
      double semiMajorAxis,
      double semiMinorAxis,
      double verticalAxis,
      double orientation)
      implements Oval {
    public Ellipsoid {
      requireLength(semiMajorAxis);
      requireLength(semiMinorAxis);
      requireLength(verticalAxis);
      requireAngle(orientation);
    }

    @Override
    public String describe() {
      return new Ellipse(center, semiMajorAxis, semiMinorAxis, orientation).describe()
          + altitude(center);
    }
  }

  record Prism(Polygon base, double height) implements Shape {
    public Prism {
      // A prism may hang from its base.
      requireLength(Math.abs(height));
    }

    @Override
    public Position center() {
      return base.center();
    }

    @Override
    public List<Position> outline() {
      return base.outline();
    }

    @Override
    public double reach() {
      return base.reach();
    }

    @Override
    public String describe() {
      return base.describe() + altitude(base.outline().get(0));
    }
  }

  private static List<Position> oval(Position center, double major, double minor, double bearing) {
    if (major == 0 && minor == 0) {
      return List.of(center);
    }
    int corners = 32;
    List<Position> outline = new ArrayList<>(corners);
    for (int i = 0; i < corners; i++) {
      double turn = -2 * Math.PI * i / corners;
      double along = major * Math.cos(turn);
      double across = minor * Math.sin(turn);
      outline.add(
          center.moved(
              Math.hypot(along, across), bearing + Math.toDegrees(Math.atan2(across, along))));
    }
    return outline;
  }

  private static String coordinates(Position position) {
    return "[" + decimal(position.longitude()) + "," + decimal(position.latitude()) + "]";
  }

  private static String altitude(Position position) {
    return position.hasAltitude()
        ? ", at an altitude of " + decimal(position.altitude()) + " m"
        : "";
  }

  private static void requireLength(double metres) {
    if (!(metres >= 0 && metres <= 20_000_000)) {
      throw new IllegalArgumentException(
          "a length must be from 0 to 20,000 km, not " + metres + " m");
    }
  }

  private static void requireAngle(double degrees) {
    if (!(Math.abs(degrees) <= 360)) {
      throw new IllegalArgumentException("an angle must be within 360 degrees, not " + degrees);
    }
  }
}
