package dev.mayday.pcscf;

import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The registrations of one association, the oldest first: ordinary, emergency, or both. */
record Bindings(List<Registration> all) {
  static final Bindings NONE = new Bindings(List.of());

  boolean isEmpty() {
    return all.isEmpty();
  }

  /** Of this kind, the registration that holds one of the identities, or else the oldest. */
  @Nullable Registration choose(boolean emergency, List<NameAddress> identities) {
    for (NameAddress identity : identities) {
      Registration holder =
          first(
              it -> it.isEmergency() == emergency && it.identities().find(identity.uri()) != null);
      if (holder != null) {
        return holder;
      }
    }
    return first(it -> it.isEmergency() == emergency);
  }

  /** The registration that a request from home is for. */
  @Nullable Registration reachedAt(Uri contact) {
    Registration exact = first(it -> Registration.isSameContact(it.contact(), contact));
    return exact != null ? exact : first(any -> true);
  }

  @Nullable Registration first(Predicate<Registration> wanted) {
    for (Registration registration : all) {
      if (wanted.test(registration)) {
        return registration;
      }
    }
    return null;
  }

  /** With this registration added, or in the place of the one that it renews. */
  Bindings with(Registration registration) {
    List<Registration> changed = new ArrayList<>(all);
    changed.replaceAll(old -> old.isRenewedBy(registration) ? registration : old);
    if (!changed.contains(registration)) {
      changed.add(registration);
    }
    return new Bindings(changed);
  }

  Bindings without(Predicate<Registration> unwanted) {
    List<Registration> kept = new ArrayList<>(all);
    return kept.removeIf(unwanted) ? new Bindings(kept) : this;
  }

  /** When the last registration expires; 0 if there is none. */
  long end() {
    return all.stream().mapToLong(Registration::expires).max().orElse(0);
  }
}
