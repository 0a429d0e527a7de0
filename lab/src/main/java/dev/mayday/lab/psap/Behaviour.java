package dev.mayday.lab.psap;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a PSAP does with a new call or message. */
enum Behaviour {
  ANSWER,
  /** 486, after which the E-CSCF tries the next PSAP. */
  BUSY,
  /** Not even a 100, as if it were switched off. */
  SILENT,
  /** As silent, until it answers after all. */
  SLOW,
  /** 603, which ends the E-CSCF's search. */
  DECLINE;

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  static @Nullable Behaviour of(@Nullable Object label) {
    for (Behaviour behaviour : values()) {
      if (behaviour.label().equals(label)) {
        return behaviour;
      }
    }
    return null;
  }
}
