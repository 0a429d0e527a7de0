package dev.mayday.routing;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CivicAddress;
import dev.mayday.location.Location;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.routing.RoutingSettings.Boundaries;
import dev.mayday.routing.RoutingSettings.CivicRule;
import dev.mayday.sip.message.Uri;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Builds routing data from a few lines of text. A PSAP is known by its user part. */
final class Fixtures {
  static final String CELL_HEADER = "radio,mcc,net,area,cell,lon,lat,range\n";

  final List<Boundaries> boundaries = new ArrayList<>();
  final List<CivicRule> rules = new ArrayList<>();
  Path cells;
  Path accessPoints;
  List<String> servers = List.of();
  URI lis;
  Duration timeout = Duration.ofSeconds(20);
  private final Path folder;

  Fixtures(Path folder) {
    this.folder = folder;
  }

  static String ring(double west, double south, double east, double north) {
    return List.of(
            List.of(west, south),
            List.of(east, south),
            List.of(east, north),
            List.of(west, north),
            List.of(west, south))
        .toString();
  }

  static String feature(String name, String service, String geometry) {
    return """
        {"type":"Feature","geometry":%s,"properties":{"DsplayName":"%s",\
        "ServiceURI":"sip:%s@psap.test","ServiceURN":"urn:service:%s"}}\
        """
        .formatted(geometry, name, name, service);
  }

  static String polygon(String... rings) {
    return "{\"type\":\"Polygon\",\"coordinates\":[" + String.join(",", rings) + "]}";
  }

  static String box(
      String name, String service, double west, double south, double east, double north) {
    return feature(name, service, polygon(ring(west, south, east, north)));
  }

  /** The first feature is on line 2, the next on line 3. */
  static String collection(String... features) {
    return "{\"type\":\"FeatureCollection\",\"features\":[\n" + String.join(",\n", features) + "]}";
  }

  static Location at(double latitude, double longitude) {
    return Location.of(new Shape.Point(new Position(latitude, longitude)), null);
  }

  static List<String> names(Decision decision) {
    return decision.psapUris().stream().map(Uri::user).toList();
  }

  static List<String> route(RoutingData data, String service, Location location) {
    return names(data.route(ServiceUrn.of("urn:service:" + service), location));
  }

  Fixtures areas(String... features) {
    return geoJson(collection(features));
  }

  Fixtures geoJson(String text) {
    boundaries.add(
        new Boundaries(write("areas" + boundaries.size() + ".geojson", text), null, null, null));
    return this;
  }

  Fixtures rule(String name, String service, Map<String, String> match) {
    rules.add(
        new CivicRule(
            new CivicAddress(match), "sip:" + name + "@psap.test", "urn:service:" + service));
    return this;
  }

  Fixtures cells(String text) {
    cells = write("cells.csv", text);
    return this;
  }

  Fixtures accessPoints(String text) {
    accessPoints = write("wifi.csv", text);
    return this;
  }

  Path write(String name, String text) {
    return write(name, text.getBytes(StandardCharsets.UTF_8));
  }

  Path write(String name, byte[] bytes) {
    try {
      return Files.write(folder.resolve(name), bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  RoutingData load() {
    return RoutingData.load(
        new RoutingSettings(
            "sip:default@psap.test",
            boundaries,
            rules,
            cells,
            accessPoints,
            servers,
            lis,
            timeout));
  }
}
