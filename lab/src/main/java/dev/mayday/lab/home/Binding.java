package dev.mayday.lab.home;

import static java.util.Objects.requireNonNullElse;

import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Uri;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * One contact of a subscriber (RFC 3261 10.3).
 *
 * @param id the same for as long as REGISTERs of one Call-ID refresh it
 * @param contact as registered, without {@code expires}
 * @param firstCseq of the REGISTER that made it
 * @param expires in milliseconds of the wall clock
 * @param hasGruus whether the phone has an instance ID and supports GRUUs
 */
record Binding(
    long id,
    NameAddress contact,
    List<String> path,
    String callId,
    long firstCseq,
    long cseq,
    long expires,
    boolean hasGruus) {

  static final String INSTANCE = "+sip.instance";

  /** The events of RFC 3680 4.7.1 that end a binding. */
  enum End {
    EXPIRED,
    UNREGISTERED,
    /** By the network, and the phone may register again. */
    DEACTIVATED,
    /** By the network, and the phone should not try again. */
    REJECTED;

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static boolean isEmergency(Uri contact) {
    return contact.parameters().has("sos");
  }

  boolean isEmergency() {
    return isEmergency(contact.uri());
  }

  /** The instance ID without its angle brackets; empty for a phone that gives none. */
  String instance() {
    return requireNonNullElse(contact.parameters().get(INSTANCE), "").replaceAll("^<|>$", "");
  }

  /**
   * Whether a REGISTER with that contact is about this binding. A device keeps its binding when its
   * address changes (RFC 5626 6), and has its emergency registration beside its ordinary one.
   */
  boolean isFor(NameAddress other) {
    String instance = contact.parameters().get(INSTANCE);
    boolean sameDevice =
        instance != null
            && instance.equals(other.parameters().get(INSTANCE))
            && Objects.equals(contact.parameters().get("reg-id"), other.parameters().get("reg-id"));
    return isEmergency() == isEmergency(other.uri())
        && (sameDevice || contact.uri().addressOfRecord().equals(other.uri().addressOfRecord()));
  }

  /** Rounded up, since 0 would mean that it has ended. */
  long secondsLeft() {
    return Math.max(1, (expires - System.currentTimeMillis() + 999) / 1000);
  }
}
