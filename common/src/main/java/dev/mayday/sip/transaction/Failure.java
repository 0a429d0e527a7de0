package dev.mayday.sip.transaction;

/** Why a request got no final response, and the status that stands for it (RFC 3261 8.1.3.1). */
public enum Failure {
  TIMEOUT(408),
  /** No address, no connection, or the connection broke. */
  UNREACHABLE(503);

  private final int status;

  Failure(int status) {
    this.status = status;
  }

  public int status() {
    return status;
  }
}
