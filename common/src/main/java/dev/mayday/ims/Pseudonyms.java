package dev.mayday.ims;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Names that stand for a private caller's, and that only a holder of the secret can read. A text
 * always gets the same one within a scope, so replicas agree on them with no shared state.
 *
 * <p>The construction is a synthetic IV: an HMAC of the text authenticates it, and is the counter
 * with which AES encrypts it. Any thread may use an instance.
 */
public final class Pseudonyms {
  private static final String PREFIX = "anonymous-";
  private static final String HMAC = "HmacSHA256";
  private static final int IV = 16;

  private final SecretKeySpec authentication;
  private final SecretKeySpec encryption;

  public Pseudonyms(byte[] secret) {
    SecretKeySpec master = new SecretKeySpec(secret, HMAC);
    authentication = new SecretKeySpec(digest(master, "pseudonym", "authentication"), HMAC);
    encryption = new SecretKeySpec(digest(master, "pseudonym", "encryption"), "AES");
  }

  /** The caller's Call-ID, given the one that a PSAP knows the call by. Any other is its own. */
  public String callersCallId(String callId) {
    String revealed = reveal(callId, "");
    return revealed == null ? callId : revealed;
  }

  String callId(String callersCallId) {
    return conceal(callersCallId, "");
  }

  /** A tag, which cannot be read back. */
  String tag(String callersTag, String callId) {
    return HexFormat.of().formatHex(digest(authentication, "tag " + callId, callersTag), 0, 8);
  }

  String conceal(String text, String scope) {
    byte[] iv = digest(authentication, scope, text);
    byte[] hidden = crypt(iv, text.getBytes(UTF_8));
    byte[] both = Arrays.copyOf(iv, IV + hidden.length);
    System.arraycopy(hidden, 0, both, IV, hidden.length);
    return PREFIX + Base64.getUrlEncoder().withoutPadding().encodeToString(both);
  }

  /** Null unless this secret made the pseudonym, for this scope. */
  @Nullable String reveal(String pseudonym, String scope) {
    if (!pseudonym.startsWith(PREFIX)) {
      return null;
    }
    try {
      byte[] both = Base64.getUrlDecoder().decode(pseudonym.substring(PREFIX.length()));
      byte[] iv = Arrays.copyOf(both, IV);
      String text = new String(crypt(iv, Arrays.copyOfRange(both, IV, both.length)), UTF_8);
      return MessageDigest.isEqual(iv, digest(authentication, scope, text)) ? text : null;
    } catch (IllegalArgumentException notOurs) {
      return null;
    }
  }

  private static byte[] digest(SecretKeySpec key, String scope, String text) {
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(key);
      return Arrays.copyOf(mac.doFinal((scope + "\n" + text).getBytes(UTF_8)), IV);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JVM has HMAC-SHA256", e);
    }
  }

  private byte[] crypt(byte[] iv, byte[] bytes) {
    try {
      Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
      cipher.init(Cipher.ENCRYPT_MODE, encryption, new IvParameterSpec(iv));
      return cipher.doFinal(bytes);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JVM has AES", e);
    }
  }
}
