package dev.mayday.sip.transaction;

/** The order in which work is served under overload (TS 24.229 4.1). */
public enum Priority {
  /** Part of something already admitted. It is served at once, even while draining. */
  IN_PROGRESS,
  EMERGENCY,
  ORDINARY
}
