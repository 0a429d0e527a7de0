package dev.mayday.lab.load;

/** Who calls, and how. */
enum Kind {
  /** An emergency call from a phone with no registration. */
  UNREGISTERED,
  /** An emergency call from a home user, over an ordinary registration. */
  REGISTERED,
  /** An emergency call from a visitor, over an emergency registration. */
  ROAMING,
  /** An unregistered caller's emergency call that asks for privacy. */
  PRIVATE,
  /** An unregistered caller's emergency MESSAGE. */
  MESSAGE,
  /** An ordinary REGISTER. */
  REGISTER,
  /** A call between two home users, which is no emergency. */
  ORDINARY;

  /** Whether a 2xx begins something that is held and then ended. */
  boolean isCall() {
    return this != MESSAGE && this != REGISTER;
  }
}
