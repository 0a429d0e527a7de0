package dev.mayday.routing;

import dev.mayday.location.Location;
import org.jspecify.annotations.Nullable;

/**
 * A caller's location, and what gave it.
 *
 * @param which the host, cell or access point
 * @param tellable false where it was looked up by an identity that the caller merely claimed. The
 *     reasons go back to the caller, and must not tell where somebody else is.
 */
record Placement(Location location, Source source, @Nullable Object which, boolean tellable) {
  Reason reason() {
    String by = "The caller was placed by " + source.describe(which);
    String text =
        tellable
            ? by + ": " + location.describe() + "."
            : by + ", under an identity that nobody asserted.";
    return new Reason(Reason.Topic.LOCATION, text, location.shape());
  }
}
