package dev.mayday.routing;

import dev.mayday.location.Location;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;

/** What the network knows of its users' places, apart from any request. */
@FunctionalInterface
public interface KnownPositions {
  KnownPositions NONE = identities -> Future.succeededFuture(Optional.empty());

  /**
   * The latest position under any of a user's identities, spelt as {@link Identities} spells them.
   * The future keeps to a deadline of its own, and completes on the caller's event loop.
   */
  Future<Optional<Location>> find(List<String> identities);
}
