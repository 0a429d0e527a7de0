package dev.mayday.location;

import java.math.BigDecimal;
import java.math.RoundingMode;

/**
 * A WGS 84 position in degrees.
 *
 * @param altitude in metres above the ellipsoid, or NaN where there are only two dimensions
 */
public record Position(double latitude, double longitude, double altitude) {
  private static final double EARTH_RADIUS = 6_371_008.8;

  public Position {
    if (!(Math.abs(latitude) <= 90)) {
      throw new IllegalArgumentException("a latitude must be from -90 to 90, not " + latitude);
    }
    if (!(Math.abs(longitude) <= 180)) {
      throw new IllegalArgumentException("a longitude must be from -180 to 180, not " + longitude);
    }
    if (Double.isInfinite(altitude)) {
      throw new IllegalArgumentException("an altitude must be finite");
    }
  }

  public Position(double latitude, double longitude) {
    this(latitude, longitude, Double.NaN);
  }

  /**
   * Reads {@code LAT,LON} as a person types it.
   *
   * @throws IllegalArgumentException with a message for that person
   */
  public static Position parse(String text) {
    int comma = text.indexOf(',');
    try {
      return new Position(
          Double.parseDouble(text.substring(0, Math.max(comma, 0))),
          Double.parseDouble(text.substring(comma + 1)));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a position: write LAT,LON, as in 48.2085,16.3731", e);
    }
  }

  public boolean hasAltitude() {
    return !Double.isNaN(altitude);
  }

  /** The position that lies this far away along a bearing, in degrees clockwise from north. */
  Position moved(double metres, double bearing) {
    double arc = metres / EARTH_RADIUS;
    double from = Math.toRadians(latitude);
    double course = Math.toRadians(bearing);
    double sine =
        Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(course);
    double east =
        Math.atan2(
            Math.sin(course) * Math.sin(arc) * Math.cos(from),
            Math.cos(arc) - Math.sin(from) * sine);
    return new Position(
        Math.toDegrees(Math.asin(Math.max(-1, Math.min(1, sine)))),
        Math.IEEEremainder(longitude + Math.toDegrees(east), 360));
  }

  /** For a person: {@code 48.2085, 16.3731}. */
  @Override
  public String toString() {
    return decimal(latitude) + ", " + decimal(longitude);
  }

  /** A number with no exponent and no trailing zero, to a precision of a centimetre of arc. */
  static String decimal(double value) {
    return BigDecimal.valueOf(value)
        .setScale(7, RoundingMode.HALF_EVEN)
        .stripTrailingZeros()
        .toPlainString();
  }
}
