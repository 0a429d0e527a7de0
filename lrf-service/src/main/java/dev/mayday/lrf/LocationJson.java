package dev.mayday.lrf;

import dev.mayday.location.CivicAddress;
import dev.mayday.location.Location;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A location as JSON, for scripts: {@code {"lat": 48.2, "lon": 16.37, "radius": 25}}. */
final class LocationJson {
  private static final List<String> KEYS =
      List.of(
          "lat",
          "lon",
          "radius",
          "altitude",
          "civic",
          "method",
          "latitude",
          "longitude",
          "lng",
          "alt");

  private LocationJson() {}

  /** The radius reaches over the whole shape, whatever its kind; {@code shape} is its outline. */
  static JsonObject write(Fix fix) {
    Location location = fix.location();
    JsonObject json = new JsonObject();
    Shape shape = location.shape();
    if (shape != null) {
      Position center = shape.center();
      json.put("lat", center.latitude())
          .put("lon", center.longitude())
          .put("radius", shape.reach());
      if (center.hasAltitude()) {
        json.put("altitude", center.altitude());
      }
      json.put("shape", new JsonObject(shape.toGeoJson()));
    }
    if (location.civic() != null) {
      json.put("civic", new JsonObject(new LinkedHashMap<>(location.civic().fields())));
    }
    if (location.method() != null) {
      json.put("method", location.method());
    }
    return json.put("time", fix.time().toString()).put("text", location.describe());
  }

  /** Throws an {@link IllegalArgumentException} whose message is for the sender. */
  static Location read(Buffer body) {
    JsonObject json;
    try {
      json = new JsonObject(body);
    } catch (DecodeException e) {
      throw new IllegalArgumentException(
          "the body must be a PIDF-LO, or JSON such as {\"lat\": 48.2, \"lon\": 16.37, \"radius\": 25}",
          e);
    }
    for (String key : json.fieldNames()) {
      if (!KEYS.contains(key)) {
        throw new IllegalArgumentException(
            "\"" + key + "\" is not one of " + String.join(", ", KEYS.subList(0, 6)));
      }
    }
    Object method = json.getValue("method");
    return new Location(
        shape(json),
        civic(json.getValue("civic")),
        method == null ? null : method.toString(),
        null);
  }

  private static @Nullable Shape shape(JsonObject json) {
    double latitude = number(json, "lat", "latitude");
    double longitude = number(json, "lon", "longitude", "lng");
    double radius = number(json, "radius");
    if (Double.isNaN(latitude) && Double.isNaN(longitude) && json.containsKey("civic")) {
      return null;
    }
    if (Double.isNaN(latitude) || Double.isNaN(longitude)) {
      throw new IllegalArgumentException("it needs lat and lon, or civic");
    }
    Position center = new Position(latitude, longitude, number(json, "altitude", "alt"));
    if (Double.isNaN(radius) || radius == 0) {
      return new Shape.Point(center);
    }
    return center.hasAltitude()
        ? new Shape.Sphere(center, radius)
        : new Shape.Circle(center, radius);
  }

  private static @Nullable CivicAddress civic(@Nullable Object value) {
    if (value == null) {
      return null;
    }
    if (!(value instanceof JsonObject object) || object.isEmpty()) {
      throw new IllegalArgumentException("civic must be fields, such as {\"country\": \"AT\"}");
    }
    Map<String, String> fields = new LinkedHashMap<>();
    object.forEach(field -> fields.put(field.getKey(), String.valueOf(field.getValue())));
    return new CivicAddress(fields);
  }

  private static double number(JsonObject json, String... names) {
    for (String name : names) {
      Object value = json.getValue(name);
      if (value instanceof Number number) {
        return number.doubleValue();
      } else if (value != null) {
        throw new IllegalArgumentException(name + " must be a number");
      }
    }
    return Double.NaN;
  }
}
