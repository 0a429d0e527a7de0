package dev.mayday.routing;

import dev.mayday.location.Position;
import dev.mayday.location.Shape;

/**
 * A cell or an access point.
 *
 * @param range in metres; 0 where it is not known
 */
public record Site(String id, Position position, double range) {
  static Shape coverage(Position position, double range) {
    return range > 0 ? new Shape.Circle(position, range) : new Shape.Point(position);
  }
}
