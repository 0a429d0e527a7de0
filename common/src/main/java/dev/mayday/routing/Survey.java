package dev.mayday.routing;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.mayday.location.Position;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.locationtech.jts.geom.Envelope;

/**
 * Holds the data files against each other, to find what is valid and still probably wrong. Swapped
 * coordinates show as something far from everything else, whose mirror image is not.
 */
final class Survey {
  /** In degrees: further than this from all others, an area is alone. */
  private static final double NEIGHBOURHOOD = 1;

  private final List<Area> areas;
  private final AreaIndex index;
  private final Warnings warnings;

  Survey(List<Area> areas, Warnings warnings) {
    this.areas = areas;
    this.index = new AreaIndex(areas);
    this.warnings = warnings;
  }

  void checkAreas() {
    Map<Path, List<Area>> files =
        areas.stream().collect(groupingBy(area -> area.file, LinkedHashMap::new, toList()));
    files.forEach(
        (file, own) -> {
          Envelope extent = new Envelope();
          own.forEach(area -> extent.expandToInclude(area.envelope()));
          if (looksSwapped(extent, other -> !other.file.equals(file))) {
            warnings.add(
                file, 0, "swapped files", () -> swapped("its areas are", "the other files'"));
          } else {
            own.forEach(this::check);
          }
        });
  }

  private void check(Area area) {
    if (looksSwapped(
        area.envelope(), other -> other.line != area.line || !other.name().equals(area.name()))) {
      warnings.add(
          area.file,
          area.line,
          "areas that look swapped",
          () -> swapped("the area " + area.name() + " is", "the others"));
    }
  }

  /** Checks one cell or access point, which {@code kind} names. */
  void checkSite(String kind, Supplier<String> id, Position position, Path file, long line) {
    if (areas.isEmpty() || index.holds(position.longitude(), position.latitude())) {
      return;
    }
    boolean swapped =
        index.holds(/* longitude= */ position.latitude(), /* latitude= */ position.longitude());
    warnings.add(
        file,
        line,
        kind + (swapped ? "s that look swapped" : "s outside every area"),
        () ->
            kind
                + " "
                + id.get()
                + " at "
                + position
                + " is outside every area"
                + (swapped
                    ? ", but would be inside one with latitude and longitude swapped, here or in the boundaries"
                    : ""));
  }

  private boolean looksSwapped(Envelope box, Predicate<Area> isOther) {
    Envelope around = box.copy();
    around.expandBy(NEIGHBOURHOOD);
    Envelope mirrored = new Envelope(box.getMinY(), box.getMaxY(), box.getMinX(), box.getMaxX());
    mirrored.expandBy(NEIGHBOURHOOD / 10);
    return index.near(mirrored).stream().anyMatch(isOther)
        && index.near(around).stream().noneMatch(isOther);
  }

  private static String swapped(String subject, String others) {
    return subject
        + " far from "
        + others
        + ", but would not be with latitude and longitude swapped; GeoJSON has longitude first";
  }
}
