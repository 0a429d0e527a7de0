package dev.mayday.routing;

import org.jspecify.annotations.Nullable;

/** What placed a caller, in the order in which they are tried. */
public enum Source {
  BODY("body", "the PIDF-LO in the request"),
  REFERENCE("reference", "the location URI on"),
  KNOWN("known", "the position known for the user"),
  CELL("cell", "cell"),
  ACCESS_POINT("access-point", "access point"),
  LIS("lis", "the LIS on"),
  NONE("none", "nothing");

  private final String label;
  private final String words;

  Source(String label, String words) {
    this.label = label;
    this.words = words;
  }

  /** As it is written in metrics and in JSON. */
  public String label() {
    return label;
  }

  /** For a sentence, with the host or the identity that it has, if any. */
  String describe(@Nullable Object which) {
    return which == null ? words : words + " " + which;
  }
}
