package dev.mayday.location;

import static dev.mayday.location.Position.decimal;

import dev.mayday.location.Shape.ArcBand;
import dev.mayday.location.Shape.Circle;
import dev.mayday.location.Shape.Ellipse;
import dev.mayday.location.Shape.Ellipsoid;
import dev.mayday.location.Shape.Point;
import dev.mayday.location.Shape.Polygon;
import dev.mayday.location.Shape.Prism;
import dev.mayday.location.Shape.Sphere;
import java.util.List;
import java.util.StringJoiner;

/** Writes shapes as RFC 5491 section 5 does, with the prefixes {@code gml} and {@code gs}. */
final class Gml {
  private static final String METRES = "urn:ogc:def:uom:EPSG::9001";
  private static final String DEGREES = "urn:ogc:def:uom:EPSG::9102";

  private final XmlWriter xml;

  private Gml(XmlWriter xml) {
    this.xml = xml;
  }

  static void write(Shape shape, XmlWriter xml) {
    new Gml(xml).open(shape);
    xml.end();
  }

  /** A solid with no altitude cannot be written, so the ground that it covers is. */
  private void open(Shape shape) {
    if (shape instanceof Point point) {
      centered("gml:Point", point.center(), point.center().hasAltitude());
    } else if (shape instanceof Circle circle) {
      centered("gs:Circle", circle.center(), false);
      measure("gs:radius", circle.radius(), METRES);
    } else if (shape instanceof Sphere sphere) {
      boolean solid = sphere.center().hasAltitude();
      centered(solid ? "gs:Sphere" : "gs:Circle", sphere.center(), solid);
      measure("gs:radius", sphere.radius(), METRES);
    } else if (shape instanceof Ellipse ellipse) {
      centered("gs:Ellipse", ellipse.center(), false);
      axes(ellipse.semiMajorAxis(), ellipse.semiMinorAxis());
      measure("gs:orientation", ellipse.orientation(), DEGREES);
    } else if (shape instanceof Ellipsoid ellipsoid) {
      boolean solid = ellipsoid.center().hasAltitude();
      centered(solid ? "gs:Ellipsoid" : "gs:Ellipse", ellipsoid.center(), solid);
      axes(ellipsoid.semiMajorAxis(), ellipsoid.semiMinorAxis());
      if (solid) {
        measure("gs:verticalAxis", ellipsoid.verticalAxis(), METRES);
      }
      measure("gs:orientation", ellipsoid.orientation(), DEGREES);
    } else if (shape instanceof ArcBand band) {
      centered("gs:ArcBand", band.origin(), false);
      measure("gs:innerRadius", band.innerRadius(), METRES);
      measure("gs:outerRadius", band.outerRadius(), METRES);
      measure("gs:startAngle", band.startAngle(), DEGREES);
      measure("gs:openingAngle", band.openingAngle(), DEGREES);
    } else if (shape instanceof Prism prism && hasAltitude(prism.base())) {
      start("gs:Prism", true);
      xml.start("gs:base").start("gml:Polygon");
      exterior(prism.outline(), true);
      xml.end().end();
      measure("gs:height", prism.height(), METRES);
    } else {
      boolean raised = shape instanceof Polygon polygon && hasAltitude(polygon);
      start("gml:Polygon", raised);
      exterior(shape.outline(), raised);
    }
  }

  private void start(String name, boolean altitude) {
    xml.start(name).attribute("srsName", "urn:ogc:def:crs:EPSG::" + (altitude ? 4979 : 4326));
  }

  private void centered(String name, Position center, boolean altitude) {
    start(name, altitude);
    xml.element("gml:pos", pos(center, altitude));
  }

  private void axes(double major, double minor) {
    measure("gs:semiMajorAxis", major, METRES);
    measure("gs:semiMinorAxis", minor, METRES);
  }

  private void measure(String name, double value, String unit) {
    xml.start(name).attribute("uom", unit).text(decimal(value)).end();
  }

  private void exterior(List<Position> outline, boolean altitude) {
    StringJoiner list = new StringJoiner(" ");
    outline.forEach(corner -> list.add(pos(corner, altitude)));
    list.add(pos(outline.get(0), altitude));
    xml.start("gml:exterior").start("gml:LinearRing");
    xml.element("gml:posList", list.toString()).end().end();
  }

  private static boolean hasAltitude(Polygon polygon) {
    return polygon.outline().stream().allMatch(Position::hasAltitude);
  }

  private static String pos(Position position, boolean altitude) {
    String flat = decimal(position.latitude()) + " " + decimal(position.longitude());
    return altitude ? flat + " " + decimal(position.altitude()) : flat;
  }
}
