package dev.mayday.pcscf;

import dev.mayday.routing.Reason;

/** Why an emergency request gets a 380. */
enum Refusal {
  DISABLED("Emergency service is switched off at this P-CSCF"),
  URN("This network takes emergency numbers, and no service URN"),
  SERVICE("This network does not offer that emergency service"),
  ACCESS("This network takes no emergency requests over that type of access"),
  CELL("This network takes no emergency requests from that cell"),
  ROAMING("A roaming user needs an emergency registration"),
  NO_ECSCF("No E-CSCF took the request"),
  UNAVAILABLE("The P-CSCF is overloaded or stopping");

  private final String explanation;

  Refusal(String explanation) {
    this.explanation = explanation;
  }

  Reason reason() {
    return new Reason(Reason.Topic.CALL, explanation + ", so the answer is 380.");
  }
}
