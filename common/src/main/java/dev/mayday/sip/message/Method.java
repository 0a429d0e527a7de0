package dev.mayday.sip.message;

import java.util.List;

/** The names of methods. They are strings because a proxy passes on those it does not know. */
public final class Method {
  public static final String ACK = "ACK";
  public static final String BYE = "BYE";
  public static final String CANCEL = "CANCEL";
  public static final String INFO = "INFO";
  public static final String INVITE = "INVITE";
  public static final String MESSAGE = "MESSAGE";
  public static final String NOTIFY = "NOTIFY";
  public static final String OPTIONS = "OPTIONS";
  public static final String PRACK = "PRACK";
  public static final String PUBLISH = "PUBLISH";
  public static final String REFER = "REFER";
  public static final String REGISTER = "REGISTER";
  public static final String SUBSCRIBE = "SUBSCRIBE";
  public static final String UPDATE = "UPDATE";

  /** The commonest first. */
  public static final List<String> KNOWN =
      List.of(
          INVITE, ACK, BYE, REGISTER, NOTIFY, SUBSCRIBE, OPTIONS, CANCEL, MESSAGE, PRACK, UPDATE,
          INFO, REFER, PUBLISH);

  private Method() {}

  /** Whether a request of this method may move its sender within a dialog (RFC 3261 12.2). */
  public static boolean refreshesTarget(String method) {
    return switch (method) {
      case INVITE, UPDATE, SUBSCRIBE, NOTIFY, REFER -> true;
      default -> false;
    };
  }

  /** The constant for a known method, so that what is kept of a message holds no copy. */
  static String shared(String method) {
    int index = KNOWN.indexOf(method);
    return index < 0 ? method : KNOWN.get(index);
  }
}
