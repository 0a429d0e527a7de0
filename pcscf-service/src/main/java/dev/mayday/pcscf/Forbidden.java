package dev.mayday.pcscf;

import dev.mayday.sip.transaction.ServerTransaction;

/** Why a request gets a 403. */
enum Forbidden {
  UNREGISTERED("Not Registered"),
  EMERGENCY_ONLY("Registered For Emergency Only"),
  UNKNOWN_DOMAIN("Unknown Home Network"),
  INVALID_ROUTE("Invalid Route");

  private final String phrase;

  Forbidden(String phrase) {
    this.phrase = phrase;
  }

  /** Keeps no state, since anyone may send any number of these. */
  void answer(ServerTransaction transaction, PcscfMetrics metrics) {
    metrics.count(this);
    transaction.reject(transaction.request().response(403, phrase).build());
  }
}
