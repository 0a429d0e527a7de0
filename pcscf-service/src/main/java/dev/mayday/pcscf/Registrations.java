package dev.mayday.pcscf;

import dev.mayday.store.Records;
import dev.mayday.store.Store;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Who is registered, by association. Any loop may call.
 *
 * <p>Every record is held in this process. With a shared store it is written there too, for
 * replicas and for after a restart, and the newer of the two copies counts. So while that store is
 * down, phones stay registered and can still register.
 */
final class Registrations {
  static final String KIND = "registration";
  private static final int VERSION = 1;

  /**
   * One record. A removal is a record with no registration, which outranks replicas' old copies.
   *
   * @param changed in milliseconds since 1970
   */
  private record Revision(long changed, Bindings bindings) {
    static final Revision NONE = new Revision(0, Bindings.NONE);
  }

  private final Records<Revision> local;
  private final @Nullable Records<Revision> shared;
  private final LongSupplier clock;

  /** The local store must be one in memory. The clock gives milliseconds since 1970. */
  Registrations(Store local, @Nullable Store shared, LongSupplier clock) {
    this.local = records(local);
    this.shared = shared == null ? null : records(shared);
    this.clock = clock;
  }

  private static Records<Revision> records(Store store) {
    return new Records<>(
        store,
        KIND,
        VERSION,
        (revision, record) ->
            record
                .number(revision.changed())
                .list(revision.bindings().all(), (writer, each) -> each.writeTo(writer)),
        record -> new Revision(record.number(), new Bindings(record.list(Registration::read))));
  }

  long now() {
    return clock.getAsLong();
  }

  /** Fails only where the shared store is down and this process knows nothing of the phone. */
  Future<Bindings> find(Association association) {
    if (shared == null) {
      return Future.succeededFuture(known(association));
    }
    return shared
        .get(association.id())
        .transform(
            stored -> {
              if (stored.result() != null) {
                adopt(association, stored.result());
              }
              Bindings known = known(association);
              return stored.failed() && known.isEmpty()
                  ? Future.failedFuture(stored.cause())
                  : Future.succeededFuture(known);
            });
  }

  /** What this process knows, without asking the shared store. */
  Bindings known(Association association) {
    return unexpired(held(association).bindings());
  }

  /** Takes effect here at once. It starts from what is {@link #known}, so {@link #find} first. */
  synchronized Bindings change(Association association, UnaryOperator<Bindings> change) {
    Revision old = held(association);
    Bindings before = unexpired(old.bindings());
    Bindings after = change.apply(before);
    if (!after.equals(before)) {
      Revision revision = new Revision(Math.max(now(), old.changed() + 1), after);
      Duration lifetime = until(after.isEmpty() ? before.end() : after.end());
      local.put(association.id(), revision, lifetime);
      Future<Void> saved =
          shared == null
              ? Future.succeededFuture()
              : shared.put(association.id(), revision, lifetime);
      if (after.isEmpty()) {
        saved.onSuccess(done -> adopt(association, revision));
      }
    }
    return after;
  }

  /**
   * Changes one registration, if it is there, and gives it. With no identity left it is removed.
   */
  synchronized @Nullable Registration changeOne(
      Association association, Predicate<Registration> which, UnaryOperator<Registration> change) {
    Registration before = known(association).first(which);
    if (before == null) {
      return null;
    }
    Registration after = change.apply(before);
    change(association, all -> all.with(after).without(it -> it.identities().all().isEmpty()));
    return after;
  }

  /** Follows the shared store, unless this process knows better. */
  private void adopt(Association association, Revision stored) {
    boolean removed = stored.bindings().isEmpty();
    if (stored.changed() > held(association).changed() || removed) {
      synchronized (this) {
        if (stored.changed() < held(association).changed()) {
          return;
        }
        if (removed) {
          local.delete(association.id());
        } else {
          local.put(association.id(), stored, until(stored.bindings().end()));
        }
      }
    }
  }

  /** Those of every replica, or of this one while the shared store is down. */
  Future<List<Registration>> list(int limit) {
    Future<List<Store.Entry<Revision>>> entries =
        shared == null ? local.list(limit) : shared.list(limit).recover(down -> local.list(limit));
    return entries.map(
        all ->
            all.stream().flatMap(it -> unexpired(it.value().bindings()).all().stream()).toList());
  }

  private Revision held(Association association) {
    Revision revision = local.get(association.id()).result();
    return revision == null ? Revision.NONE : revision;
  }

  private Bindings unexpired(Bindings bindings) {
    return bindings.isEmpty() ? bindings : bindings.without(it -> it.expires() <= now());
  }

  private Duration until(long end) {
    return Duration.ofMillis(Math.max(1, end - now()));
  }
}
