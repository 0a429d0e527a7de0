package dev.mayday.routing;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.Position;
import dev.mayday.sip.message.Uri;
import java.nio.file.Path;
import java.util.StringJoiner;
import org.locationtech.jts.algorithm.RayCrossingCounter;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LineSegment;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.util.LinearComponentExtracter;
import org.locationtech.jts.index.ItemVisitor;
import org.locationtech.jts.index.intervalrtree.SortedPackedIntervalRTree;

/** The ground that one PSAP serves, for one service. */
public final class Area {
  /** How much of a box an area covers. */
  enum Cover {
    NONE,
    PART,
    ALL
  }

  private final String name;
  private final ServiceUrn service;
  private final Uri psap;
  private final Geometry geometry;
  private final Envelope envelope;
  private final double size;
  private final SortedPackedIntervalRTree edgesByLatitude = new SortedPackedIntervalRTree();
  final Path file;
  final long line;

  /** The geometry is a valid polygon or multi-polygon, and not empty. */
  Area(String name, ServiceUrn service, Uri psap, Geometry geometry, Path file, long line) {
    this.name = name;
    this.service = service;
    this.psap = psap;
    this.geometry = geometry;
    this.file = file;
    this.line = line;
    this.envelope = geometry.getEnvelopeInternal();
    this.size = geometry.getArea() * Math.cos(Math.toRadians(envelope.centre().y));
    for (Object ring : LinearComponentExtracter.getLines(geometry)) {
      Coordinate[] corners = ((LineString) ring).getCoordinates();
      for (int i = 1; i < corners.length; i++) {
        LineSegment edge = new LineSegment(corners[i - 1], corners[i]);
        edgesByLatitude.insert(edge.minY(), edge.maxY(), edge);
      }
    }
    // The first query builds the tree, which no call should wait for.
    edgesByLatitude.query(0, 0, edge -> {});
  }

  public String name() {
    return name;
  }

  public ServiceUrn service() {
    return service;
  }

  /** The PSAP's URI. */
  public String psap() {
    return psap.toString();
  }

  /** A position that is inside the area, whatever its form. */
  public Position inside() {
    Coordinate point = geometry.getInteriorPoint().getCoordinate();
    return new Position(point.y, point.x);
  }

  /** The boundary as a GeoJSON geometry, always a MultiPolygon. */
  public String toGeoJson() {
    StringJoiner polygons =
        new StringJoiner(",", "{\"type\":\"MultiPolygon\",\"coordinates\":[", "]}");
    for (int i = 0; i < geometry.getNumGeometries(); i++) {
      Polygon polygon = (Polygon) geometry.getGeometryN(i);
      StringJoiner rings = new StringJoiner(",", "[", "]").add(toJson(polygon.getExteriorRing()));
      for (int hole = 0; hole < polygon.getNumInteriorRing(); hole++) {
        rings.add(toJson(polygon.getInteriorRingN(hole)));
      }
      polygons.add(rings.toString());
    }
    return polygons.toString();
  }

  Uri uri() {
    return psap;
  }

  Geometry geometry() {
    return geometry;
  }

  Envelope envelope() {
    return envelope;
  }

  /** In proportion to the ground covered, for comparing areas. */
  double size() {
    return size;
  }

  /** A position on the boundary counts, so that none falls between two neighbours. */
  boolean holds(double longitude, double latitude) {
    return envelope.contains(longitude, latitude) && cover(longitude, latitude, 0, 0) != Cover.NONE;
  }

  /** Of the box that reaches so many degrees to each side of a position. */
  Cover cover(double longitude, double latitude, double east, double north) {
    Probe probe = new Probe(new Coordinate(longitude, latitude), east, north);
    edgesByLatitude.query(latitude - north, latitude + north, probe);
    if (probe.touched) {
      return Cover.PART;
    }
    return probe.crossings.getLocation() == Location.EXTERIOR ? Cover.NONE : Cover.ALL;
  }

  /** In one pass over the edges at a box's latitudes: is its middle inside, and is it cut? */
  private static final class Probe implements ItemVisitor {
    private final Coordinate middle;
    private final double east;
    private final double north;
    private final RayCrossingCounter crossings;
    private boolean touched;

    Probe(Coordinate middle, double east, double north) {
      this.middle = middle;
      this.east = east;
      this.north = north;
      this.crossings = new RayCrossingCounter(middle);
    }

    @Override
    public void visitItem(Object item) {
      LineSegment edge = (LineSegment) item;
      crossings.countSegment(edge.p0, edge.p1);
      if (east > 0 && edge.minX() <= middle.x + east && edge.maxX() >= middle.x - east) {
        double dx = edge.p1.x - edge.p0.x;
        double dy = edge.p1.y - edge.p0.y;
        double offset = dx * (middle.y - edge.p0.y) - dy * (middle.x - edge.p0.x);
        touched |= Math.abs(offset) <= Math.abs(dx) * north + Math.abs(dy) * east;
      }
    }
  }

  private static String toJson(LineString ring) {
    StringJoiner corners = new StringJoiner(",", "[", "]");
    for (Coordinate corner : ring.getCoordinates()) {
      corners.add(
          "[" + Math.round(corner.x * 1e6) / 1e6 + "," + Math.round(corner.y * 1e6) / 1e6 + "]");
    }
    return corners.toString();
  }

  @Override
  public String toString() {
    return name;
  }
}
