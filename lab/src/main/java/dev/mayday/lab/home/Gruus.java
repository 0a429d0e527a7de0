package dev.mayday.lab.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.UUID;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** URIs that lead to one device of a user (RFC 5627). Any thread may use it. */
final class Gruus {
  private static final String PARAMETER = "gr";
  private static final String TEMPORARY = "tgruu.";
  private static final int BLOCK = 16;

  private final SecretKeySpec key = new SecretKeySpec(block(Identifiers.nextLong()), "AES");

  /** RFC 5627 3.1.1. Whoever is called sees it, so an IMEI is hidden in a name-based UUID. */
  static Uri publicOf(Uri identity, Binding binding) {
    String instance = binding.instance();
    String shown =
        instance.matches("(?i)urn:uuid:[-\\p{XDigit}]+")
            ? instance
            : "urn:uuid:" + UUID.nameUUIDFromBytes(instance.getBytes(UTF_8));
    return identity.with(identity.parameters().with(PARAMETER, shown));
  }

  /** RFC 5627 3.1.2: a new one each time, unlike the others, and valid as long as the binding. */
  Uri temporaryOf(Subscriber subscriber, Binding binding) {
    String token = HexFormat.of().formatHex(cipher(Cipher.ENCRYPT_MODE, block(binding.id())));
    return Uri.of("sip:" + TEMPORARY + token + "@" + subscriber.domain() + ";" + PARAMETER);
  }

  /** The id of the binding that a temporary GRUU stands for; null for any other URI. */
  @Nullable Long bindingOf(Uri uri) {
    String user = requireNonNullElse(uri.user(), "");
    String token = user.startsWith(TEMPORARY) ? user.substring(TEMPORARY.length()) : "";
    if (!token.matches("\\p{XDigit}{32}")) {
      return null;
    }
    return ByteBuffer.wrap(cipher(Cipher.DECRYPT_MODE, HexFormat.of().parseHex(token))).getLong();
  }

  /** Whether a request to this URI of the binding's user may go to the binding. */
  boolean admits(Uri target, Binding binding) {
    Long id = bindingOf(target);
    if (id != null) {
      return id == binding.id();
    }
    String device = target.parameters().get(PARAMETER);
    return device == null
        || Syntax.unescape(device)
            .equalsIgnoreCase(publicOf(target, binding).parameters().get(PARAMETER));
  }

  /** A number and as many random bytes. */
  private static byte[] block(long number) {
    return ByteBuffer.allocate(BLOCK).putLong(number).putLong(Identifiers.nextLong()).array();
  }

  /** One block with random bytes in it needs no chaining (RFC 5627 A.2). */
  private byte[] cipher(int mode, byte[] block) {
    try {
      Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
      aes.init(mode, key);
      return aes.doFinal(block);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every Java has AES", e);
    }
  }
}
