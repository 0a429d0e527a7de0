package dev.mayday.routing;

import static java.util.stream.Collectors.collectingAndThen;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CellId;
import dev.mayday.location.Location;
import dev.mayday.location.Shape;
import dev.mayday.sip.message.Uri;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The operator's areas, civic rules, cells and access points, as loaded at one moment. Immutable.
 */
public final class RoutingData {
  private final RoutingSettings settings;
  private final DataFiles files;
  private final Uri defaultPsap;
  private final List<Area> areas;
  private final Map<ServiceUrn, AreaIndex> areasByService;
  private final CivicRules civicRules;
  private final Cells cells;
  private final AccessPoints accessPoints;
  private final List<String> readingWarnings;

  private RoutingData(RoutingSettings settings) {
    Warnings warnings = new Warnings();
    this.settings = settings;
    files = DataFiles.of(settings);
    defaultPsap = Uri.of(settings.defaultPsap());
    areas =
        settings.boundaries().stream()
            .flatMap(file -> BoundaryFile.read(file, warnings).stream())
            .toList();
    areasByService =
        areas.stream()
            .collect(groupingBy(Area::service, collectingAndThen(toList(), AreaIndex::new)));
    civicRules = new CivicRules(settings.civic());
    cells = settings.cells() == null ? new Cells() : Cells.read(settings.cells(), warnings);
    accessPoints =
        settings.accessPoints() == null
            ? new AccessPoints()
            : AccessPoints.read(settings.accessPoints(), warnings);
    readingWarnings = warnings.lines();
  }

  /**
   * Reads the files that the settings name. It blocks.
   *
   * @throws DataFileException if one of them cannot be used
   */
  public static RoutingData load(RoutingSettings settings) {
    return new RoutingData(settings);
  }

  public RoutingSettings settings() {
    return settings;
  }

  /** Every area, in the order of the files. */
  public List<Area> areas() {
    return areas;
  }

  /** The cells; where there are more than the limit, that many from all over the file. */
  public List<Site> cells(int limit) {
    int count = Math.min(limit, cells.size());
    return IntStream.range(0, count)
        .mapToObj(i -> cells.site((int) ((long) i * cells.size() / count)))
        .toList();
  }

  /** The first access points. */
  public List<Site> accessPoints(int limit) {
    return accessPoints.rows().stream().limit(limit).map(AccessPoints.Row::site).toList();
  }

  /** For a person: {@code 117 areas, 1 civic rule, 20 cells and 0 access points}. */
  public String summary() {
    return counted(areas.size(), "area")
        + ", "
        + counted(settings.civic().size(), "civic rule")
        + ", "
        + counted(cells.size(), "cell")
        + " and "
        + counted(accessPoints.rows().size(), "access point");
  }

  /** What is probably wrong in the files, each with its file and line. It looks up every site. */
  public List<String> warnings() {
    Warnings warnings = new Warnings();
    Survey survey = new Survey(areas, warnings);
    survey.checkAreas();
    Path cellFile = settings.cells();
    for (int i = 0; cellFile != null && i < cells.size(); i++) {
      int row = i;
      survey.checkSite(
          "cell", () -> cells.site(row).id(), cells.position(row), cellFile, cells.line(row));
    }
    Path pointFile = settings.accessPoints();
    if (pointFile != null) {
      for (AccessPoints.Row row : accessPoints.rows()) {
        survey.checkSite(
            "access point", row.site()::id, row.site().position(), pointFile, row.line());
      }
    }
    List<String> all = new ArrayList<>(readingWarnings);
    all.addAll(warnings.lines());
    return all;
  }

  /** The PSAPs for a caller whose location is given. */
  public Decision route(ServiceUrn service, Location location) {
    return new Decision(
        service,
        new Placement(location, Source.BODY, null, true),
        matches(service, location),
        defaultPsap,
        List.of());
  }

  /** Best first: the exact service, then its parents (RFC 5031); in each, areas and then rules. */
  List<Match> matches(ServiceUrn asked, Location location) {
    List<Match> matches = new ArrayList<>(2);
    for (ServiceUrn service = asked.withoutTest(); service != null; service = service.parent()) {
      AreaIndex index = areasByService.get(service);
      if (index != null && location.shape() != null) {
        index.addMatches(location.shape(), matches);
      }
      if (location.civic() != null) {
        civicRules.addMatches(service, location.civic(), matches);
      }
    }
    return matches;
  }

  @Nullable Shape coverage(CellId cell) {
    return cells.find(cell);
  }

  @Nullable Shape coverage(String accessPoint) {
    return accessPoints.find(accessPoint);
  }

  Uri defaultPsap() {
    return defaultPsap;
  }

  /** As they were just before they were read. */
  DataFiles files() {
    return files;
  }

  /** What was left out while reading. */
  List<String> readingWarnings() {
    return readingWarnings;
  }

  private static String counted(int count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
