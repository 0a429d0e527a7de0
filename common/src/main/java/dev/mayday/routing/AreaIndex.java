package dev.mayday.routing;

import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.routing.Area.Cover;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.hprtree.HPRtree;

/** Finds the areas that a shape lies in, best first. */
final class AreaIndex {
  /** The shortest that a degree of latitude gets, so that a box is never too small. */
  private static final double METRES_PER_DEGREE = 110_500;

  /** Equal areas stay in the order of their files. */
  private final List<Area> smallestFirst;

  private final HPRtree ranks = new HPRtree();

  /** An area's part in a shape that a boundary cuts. */
  private static final class Claim {
    final Area area;
    final boolean whole;
    final boolean center;
    double share;

    /** The share that no smaller area holds. */
    double own;

    Claim(Area area, boolean whole, boolean center) {
      this.area = area;
      this.whole = whole;
      this.center = center;
    }
  }

  private static final Comparator<Claim> MOST_FIRST =
      Comparator.<Claim>comparingLong(claim -> -Math.round(claim.own * 1000))
          .thenComparing(claim -> !claim.center);

  AreaIndex(List<Area> areas) {
    smallestFirst = areas.stream().sorted(Comparator.comparingDouble(Area::size)).toList();
    for (int rank = 0; rank < smallestFirst.size(); rank++) {
      ranks.insert(smallestFirst.get(rank).envelope(), rank);
    }
    ranks.build();
  }

  /** The areas whose envelopes meet a box, smallest first. */
  List<Area> near(Envelope box) {
    List<Integer> found = new ArrayList<>(4);
    ranks.query(box, rank -> found.add((Integer) rank));
    found.sort(null);
    List<Area> areas = new ArrayList<>(found.size());
    for (int rank : found) {
      areas.add(smallestFirst.get(rank));
    }
    return areas;
  }

  boolean holds(double longitude, double latitude) {
    for (Area area : near(new Envelope(longitude, longitude, latitude, latitude))) {
      if (area.holds(longitude, latitude)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Adds the areas that hold any of the shape. Each part of the shape counts for the smallest area
   * that holds it, and the area with the most comes first. So a city comes after the districts that
   * make it up, but before an airport within it that holds only the shape's rim.
   */
  void addMatches(Shape shape, List<Match> matches) {
    Position center = shape.center();
    double x = center.longitude();
    double y = center.latitude();
    double north = shape.reach() / METRES_PER_DEGREE;
    double east =
        north == 0 ? 0 : north / Math.cos(Math.toRadians(Math.min(90, Math.abs(y) + north)));
    boolean wraps = Math.abs(x) + east > 180;
    Envelope box =
        new Envelope(wraps ? -180 : x - east, wraps ? 180 : x + east, y - north, y + north);
    List<Claim> claims = new ArrayList<>(2);
    boolean cut = false;
    for (Area area : near(box)) {
      Cover cover = wraps ? Cover.PART : area.cover(x, y, east, north);
      if (cover != Cover.NONE) {
        cut |= cover == Cover.PART;
        claims.add(new Claim(area, cover == Cover.ALL, cover == Cover.ALL || area.holds(x, y)));
      }
    }
    boolean shared = cut && share(shape, claims);
    for (Claim claim : claims) {
      if (shared ? claim.share > 0 || claim.center : claim.center) {
        matches.add(new Match.InArea(claim.area, shared ? claim.share : 1));
      }
    }
  }

  /** Measures the claims and sorts them. False if the shape covers no ground. */
  private static boolean share(Shape shape, List<Claim> claims) {
    double total =
        Samples.across(
            shape,
            (longitude, latitude, weight) -> {
              double unclaimed = weight;
              for (Claim claim : claims) {
                if (claim.whole || claim.area.holds(longitude, latitude)) {
                  claim.share += weight;
                  claim.own += unclaimed;
                  unclaimed = 0;
                }
              }
            });
    if (total == 0) {
      return false;
    }
    for (Claim claim : claims) {
      claim.share /= total;
      claim.own /= total;
    }
    claims.sort(MOST_FIRST);
    return true;
  }
}
