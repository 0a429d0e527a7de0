package dev.mayday.lab.subscriber;

import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.Uri;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A user of a home network.
 *
 * @param domain in lower case; also the digest realm
 * @param number with its plus sign; null for a user who has no tel URI
 * @param name the display name, or empty
 * @param algorithms those that the network offers this user, the preferred one first
 */
public record Subscriber(
    String user,
    String domain,
    String password,
    @Nullable String number,
    String name,
    List<Digest.Algorithm> algorithms) {

  private static final Pattern ADDRESS =
      Pattern.compile("(?i:sip:)?([\\w+][\\w.+~!*-]{0,63})@(\\w[\\w.-]{0,252})");

  /**
   * All that a phone must be told.
   *
   * @throws IllegalArgumentException unless the address is user@domain
   */
  public static Subscriber of(String address, String password) {
    Matcher parts = ADDRESS.matcher(address);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "\"" + address + "\" is not a user with a domain, such as alice@lab.test");
    }
    String domain = parts.group(2).toLowerCase(Locale.ROOT);
    return new Subscriber(
        parts.group(1), domain, password, null, "", List.of(Digest.Algorithm.MD5));
  }

  /** The private user identity, which is the digest user name (TS 23.003 13.3). */
  public String address() {
    return user + "@" + domain;
  }

  /** The default public user identity. */
  public NameAddress identity() {
    return new NameAddress(name, Uri.of("sip:" + address()), Parameters.NONE);
  }

  /** The implicit registration set: the SIP URI, then the tel URI. */
  public List<NameAddress> identities() {
    return number == null
        ? List.of(identity())
        : List.of(identity(), identity().with(Uri.of("tel:" + number)));
  }

  /** Without the password, so that it can be shown. */
  @Override
  public String toString() {
    return address();
  }
}
