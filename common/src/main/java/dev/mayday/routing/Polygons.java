package dev.mayday.routing;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateList;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.util.GeometryFixer;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;

/** Turns a GeoJSON geometry into valid polygons: either winding, open or self-touching rings. */
final class Polygons {
  private static final GeometryFactory FACTORY = new GeometryFactory();

  private Polygons() {}

  /**
   * Empty if the geometry covers no ground.
   *
   * @throws IllegalArgumentException with the cause, if its coordinates are wrong
   */
  static Geometry of(JsonNode geometry) {
    List<Polygon> polygons = new ArrayList<>();
    collect(geometry, polygons);
    polygons.removeIf(Polygon::isEmpty);
    Geometry all = FACTORY.createMultiPolygon(polygons.toArray(Polygon[]::new));
    if (all.isValid()) {
      return all;
    }
    return OverlayNGRobust.union(polygons.stream().map(GeometryFixer::fix).toList());
  }

  private static void collect(JsonNode geometry, List<Polygon> polygons) {
    JsonNode coordinates = geometry.path("coordinates");
    switch (geometry.path("type").asText().strip().toLowerCase(Locale.ROOT)) {
      case "polygon" -> polygons.add(polygon(coordinates));
      case "multipolygon" -> list(coordinates).forEach(rings -> polygons.add(polygon(rings)));
      case "geometrycollection" ->
          geometry.path("geometries").forEach(part -> collect(part, polygons));
      default -> {}
    }
  }

  private static Polygon polygon(JsonNode rings) {
    if (list(rings).isEmpty()) {
      return FACTORY.createPolygon();
    }
    LinearRing[] holes = new LinearRing[rings.size() - 1];
    for (int i = 0; i < holes.length; i++) {
      holes[i] = ring(rings.get(i + 1));
    }
    return FACTORY.createPolygon(ring(rings.get(0)), holes);
  }

  private static LinearRing ring(JsonNode positions) {
    CoordinateList corners = new CoordinateList();
    list(positions).forEach(position -> corners.add(corner(position), true));
    corners.closeRing();
    if (corners.size() < 4) {
      throw new IllegalArgumentException("a ring has fewer than three corners");
    }
    return FACTORY.createLinearRing(corners.toCoordinateArray());
  }

  private static Coordinate corner(JsonNode position) {
    double longitude = degrees(list(position).path(0));
    double latitude = degrees(position.path(1));
    // Reprojection leaves a boundary at the antimeridian a rounding error beyond it.
    if (Math.abs(longitude) > 180.0001 || Math.abs(latitude) > 180) {
      throw new IllegalArgumentException(
          position
              + " is not in degrees; a projected coordinate system must be exported as WGS 84 (EPSG:4326)");
    }
    if (Math.abs(latitude) > 90) {
      throw new IllegalArgumentException(
          position
              + " is beyond the pole; latitude and longitude look swapped, and GeoJSON has longitude first");
    }
    return new Coordinate(Math.max(-180, Math.min(180, longitude)), latitude);
  }

  private static double degrees(JsonNode number) {
    if (number.isArray()) {
      throw badNesting();
    }
    double degrees =
        number.isNumber() || number.isTextual() ? number.asDouble(Double.NaN) : Double.NaN;
    if (!Double.isFinite(degrees)) {
      throw new IllegalArgumentException(
          number.isMissingNode()
              ? "a position needs a longitude and a latitude"
              : "the coordinate " + number + " is not a number");
    }
    return degrees;
  }

  private static JsonNode list(JsonNode node) {
    if (!node.isArray()) {
      throw badNesting();
    }
    return node;
  }

  private static IllegalArgumentException badNesting() {
    return new IllegalArgumentException(
        "the coordinates are not nested as the geometry's type needs: three lists deep for a Polygon, four for a MultiPolygon");
  }
}
