package dev.mayday.sip.proxy;

/** The ends of a dialog: the one that sent its first request, and the one that answered. */
public enum Side {
  CALLER,
  CALLEE;

  public Side other() {
    return this == CALLER ? CALLEE : CALLER;
  }
}
