package dev.mayday.location;

import org.jspecify.annotations.Nullable;

/**
 * What is known of a caller's place: a shape, a civic address, or both.
 *
 * @param method how it was found, in the words of RFC 4119's registry: {@code GPS}, {@code Cell}
 */
public record Location(
    @Nullable Shape shape,
    @Nullable CivicAddress civic,
    @Nullable String method,
    @Nullable Confidence confidence) {

  /**
   * How likely the caller is to be inside the shape (RFC 7459).
   *
   * @param percent above 0 and below 100
   */
  public record Confidence(double percent, Distribution distribution) {
    public Confidence {
      if (!isPercent(percent)) {
        throw new IllegalArgumentException("a confidence must be above 0 and below 100");
      }
    }

    static boolean isPercent(double value) {
      return value >= 0.001 && value <= 99.999;
    }
  }

  /** The probability density function behind a confidence. */
  public enum Distribution {
    UNKNOWN,
    NORMAL,
    RECTANGULAR
  }

  public Location {
    if (shape == null && civic == null) {
      throw new IllegalArgumentException("a location needs a shape or a civic address");
    }
  }

  public static Location of(Shape shape, @Nullable String method) {
    return new Location(shape, null, method, null);
  }

  public static Location of(CivicAddress civic) {
    return new Location(null, civic, null, null);
  }

  /** For a person: {@code within 25 m of 48.2085, 16.3731 (GPS)}. */
  public String describe() {
    String address = civic == null ? "" : "at the address " + civic.describe();
    String place =
        shape == null ? address : shape.describe() + (civic == null ? "" : ", " + address);
    return method == null ? place : place + " (" + method + ")";
  }
}
