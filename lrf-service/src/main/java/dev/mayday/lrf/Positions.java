package dev.mayday.lrf;

import dev.mayday.location.Location;
import dev.mayday.routing.KnownPositions;
import dev.mayday.store.Records;
import dev.mayday.store.Store;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the network has been told of its users' places. */
final class Positions implements KnownPositions {
  private final Records<Fix> records;
  private final Duration lifetime;

  Positions(Store store, Duration lifetime) {
    this.records = new Records<>(store, "position", 1, Fix::writeTo, Fix::read);
    this.lifetime = lifetime;
  }

  Future<Void> put(String identity, Location location) {
    return records.put(id(Digest.of(identity)), Fix.now(location), lifetime);
  }

  Future<@Nullable Fix> get(String identity) {
    return records.get(id(Digest.of(identity)));
  }

  Future<@Nullable Fix> delete(String identity) {
    return records.delete(id(Digest.of(identity)));
  }

  @Override
  public Future<Optional<Location>> find(List<String> identities) {
    return latest(new Whereabouts(null, Whereabouts.digests(identities)))
        .map(fix -> Optional.ofNullable(fix).map(Fix::location));
  }

  /** Where a caller is now: as at first, unless a position was put since. */
  Future<@Nullable Fix> latest(Whereabouts caller) {
    Future<@Nullable Fix> latest = Future.succeededFuture(caller.atFirst());
    for (long identity : caller.identities()) {
      Future<@Nullable Fix> known = records.get(id(identity));
      latest = latest.compose(before -> known.map(fix -> Fix.later(before, fix)));
    }
    return latest;
  }

  private static String id(long digest) {
    return Long.toHexString(digest);
  }
}
