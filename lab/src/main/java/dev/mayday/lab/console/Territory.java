package dev.mayday.lab.console;

import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.mayday.location.Position;
import dev.mayday.routing.RoutingData;
import dev.mayday.routing.Site;
import dev.mayday.service.RoutingKeys;
import dev.mayday.service.SettingsFile;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the map shows.
 *
 * @param note why it shows less than all there is
 */
record Territory(List<Area> areas, List<Dot> cells, List<Dot> accessPoints, @Nullable String note) {
  /** More dots than this hide the areas. */
  private static final int MOST_SITES = 2000;

  record Area(
      String name,
      String service,
      String psap,
      @JsonRawValue String geometry,
      List<Double> inside) {}

  record Dot(String id, double latitude, double longitude, double range) {}

  /** Reads the files as they are now, as the LRF does when they change. It blocks. */
  static Territory load(@Nullable Path routingSettings) {
    if (routingSettings == null) {
      return new Territory(
          List.of(),
          List.of(),
          List.of(),
          "To see areas and cells, name the LRF's settings file as “map” in the console's.");
    }
    RoutingData data = RoutingData.load(SettingsFile.readPart(routingSettings, RoutingKeys::read));
    List<Area> areas = data.areas().stream().map(Territory::area).toList();
    List<Dot> cells = dots(data.cells(MOST_SITES));
    List<Dot> accessPoints = dots(data.accessPoints(MOST_SITES));
    String note = null;
    if (Math.max(cells.size(), accessPoints.size()) >= MOST_SITES) {
      note = "Not every site is drawn. There are " + data.summary() + ".";
    } else if (areas.isEmpty()) {
      note = routingSettings.getFileName() + " names no boundaries.";
    }
    return new Territory(areas, cells, accessPoints, note);
  }

  private static Area area(dev.mayday.routing.Area area) {
    Position inside = area.inside();
    return new Area(
        area.name(),
        area.service().toString(),
        area.psap(),
        area.toGeoJson(),
        List.of(inside.latitude(), inside.longitude()));
  }

  private static List<Dot> dots(List<Site> sites) {
    return sites.stream()
        .map(s -> new Dot(s.id(), s.position().latitude(), s.position().longitude(), s.range()))
        .toList();
  }
}
