package dev.mayday.routing;

import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import java.util.Arrays;
import java.util.List;

/**
 * Spreads about 200 points over a shape, row by row. Counting them measures a share to a few
 * percent at a fixed cost, where the exact overlay of a caller's polygon could take any time.
 */
final class Samples {
  private static final int ROWS = 16;
  private static final int COLUMNS = 12;

  interface Visitor {
    /** The weight is in proportion to the ground that the point stands for. */
    void visit(double longitude, double latitude, double weight);
  }

  private Samples() {}

  /** Returns the sum of the weights. */
  static double across(Shape shape, Visitor visitor) {
    List<Position> outline = shape.outline();
    double south = 90;
    double north = -90;
    double[] longitudes = new double[outline.size()];
    double first = outline.get(0).longitude();
    for (int i = 0; i < longitudes.length; i++) {
      Position corner = outline.get(i);
      south = Math.min(south, corner.latitude());
      north = Math.max(north, corner.latitude());
      longitudes[i] = first + wrapped(corner.longitude() - first);
    }
    double total = 0;
    double[] crossings = new double[outline.size()];
    for (int row = 0; row < ROWS; row++) {
      double latitude = south + (north - south) * (row + 0.5) / ROWS;
      int count = cross(outline, longitudes, latitude, crossings);
      for (int i = 0; i + 1 < count; i += 2) {
        int columns = Math.max(1, 2 * COLUMNS / count);
        double step = (crossings[i + 1] - crossings[i]) / columns;
        for (int column = 0; column < columns; column++) {
          visitor.visit(wrapped(crossings[i] + step * (column + 0.5)), latitude, step);
          total += step;
        }
      }
    }
    return total;
  }

  /**
   * Fills in the longitudes at which the outline crosses a latitude, west first, and counts them.
   */
  private static int cross(
      List<Position> outline, double[] longitudes, double latitude, double[] crossings) {
    int count = 0;
    for (int i = 0, before = longitudes.length - 1; i < longitudes.length; before = i++) {
      double from = outline.get(before).latitude();
      double to = outline.get(i).latitude();
      if ((from > latitude) != (to > latitude)) {
        double along = (latitude - from) / (to - from);
        crossings[count++] = longitudes[before] + along * (longitudes[i] - longitudes[before]);
      }
    }
    Arrays.sort(crossings, 0, count);
    return count;
  }

  private static double wrapped(double longitude) {
    return Math.abs(longitude) <= 180 ? longitude : longitude - Math.copySign(360, longitude);
  }
}
