package dev.mayday.routing;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What placed a caller, in the order in which they are tried. */
public enum Source {
  BODY("the PIDF-LO in the request"),
  REFERENCE("the location URI on"),
  KNOWN("the position known for the user"),
  CELL("cell"),
  ACCESS_POINT("access point"),
  LIS("the LIS on"),
  NONE("nothing");

  private final String words;

  Source(String words) {
    this.words = words;
  }

  /** As it is written in metrics and in JSON. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** For a sentence, with the host or the identity that it has, if any. */
  String describe(@Nullable Object which) {
    return which == null ? words : words + " " + which;
  }
}
