package dev.mayday.location;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What came of reading a PIDF-LO or a HELD response. Bad input is an outcome, not an exception. */
public sealed interface LocationReading {
  /** The location, if the document states one. */
  default @Nullable Location location() {
    return null;
  }

  record Found(Location location) implements LocationReading {}

  /** A HELD response that holds location URIs in place of a location. */
  record Referred(List<String> uris) implements LocationReading {}

  /**
   * No location.
   *
   * @param why ends a sentence about the document: {@code holds no position}
   */
  record Missing(String why) implements LocationReading {}
}
