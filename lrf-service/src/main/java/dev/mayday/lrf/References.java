package dev.mayday.lrf;

import dev.mayday.sip.message.Identifiers;
import dev.mayday.store.Records;
import dev.mayday.store.Store;
import io.vertx.core.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The location URIs that have been given out. Whoever has one may use it (RFC 6753 4.1). */
final class References {
  /**
   * What a location URI leads to.
   *
   * @param bare whether a plain GET gives a PIDF-LO, as RFC 4483's reader expects, or HELD
   */
  record Reference(Whereabouts caller, boolean bare) {}

  private final Records<Reference> records;
  private final String base;
  private final Duration lifetime;

  References(Store store, String advertised, Duration lifetime) {
    this.records =
        new Records<>(
            store,
            "location",
            1,
            (reference, out) -> reference.caller().writeTo(out.flag(reference.bare())),
            in -> {
              boolean bare = in.flag();
              return new Reference(Whereabouts.read(in), bare);
            });
    this.base = advertised + "/location/";
    this.lifetime = lifetime;
  }

  /** Gives the new reference's token, once any replica can answer for it. */
  Future<String> add(Reference reference) {
    String token = Identifiers.token();
    return records.put(token, reference, lifetime).map(token);
  }

  Future<@Nullable Reference> get(String token) {
    return records.get(token);
  }

  void renew(String token) {
    records.update(token, lifetime, same -> same);
  }

  void remove(String token) {
    records.delete(token);
  }

  String uri(String token) {
    return base + token;
  }

  Duration lifetime() {
    return lifetime;
  }
}
