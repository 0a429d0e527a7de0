package dev.mayday.lab.subscriber;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The parameters of a SIP digest challenge, or of the answer to one (RFC 3261 22.4, RFC 8760). */
public record Digest(Parameters parameters) {
  private static final String SCHEME = "Digest";

  /** The hash functions, by their names in SIP and in Java. */
  public enum Algorithm {
    MD5,
    SHA_256;

    /** Null for any other. */
    static @Nullable Algorithm named(String name) {
      for (Algorithm algorithm : values()) {
        if (algorithm.label().equalsIgnoreCase(name)) {
          return algorithm;
        }
      }
      return null;
    }

    String label() {
      return name().replace('_', '-');
    }

    private String hash(String... parts) {
      try {
        byte[] text = String.join(":", parts).getBytes(UTF_8);
        return HexFormat.of().formatHex(MessageDigest.getInstance(label()).digest(text));
      } catch (NoSuchAlgorithmException e) {
        throw new IllegalStateException("Every Java has " + label(), e);
      }
    }
  }

  /** Those lines of a header whose scheme is Digest, in their order. */
  public static List<Digest> in(SipMessage message, HeaderName header) {
    List<Digest> found = new ArrayList<>(2);
    for (String line : message.lines(header)) {
      if (line.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
        List<String> fields = Syntax.split(line.substring(SCHEME.length()));
        found.add(new Digest(Parameters.of(String.join(";", fields))));
      }
    }
    return found;
  }

  /** The value of a WWW-Authenticate. Stale says that only the nonce was wrong. */
  public static String challenge(String realm, String nonce, Algorithm algorithm, boolean stale) {
    return "Digest realm=%s, nonce=%s, algorithm=%s, qop=\"auth\"%s"
        .formatted(
            Syntax.quote(realm),
            Syntax.quote(nonce),
            algorithm.label(),
            stale ? ", stale=true" : "");
  }

  /** Empty where it is absent. */
  public String get(String name) {
    return requireNonNullElse(parameters.get(name), "");
  }

  /** Null for one that is not supported. */
  public @Nullable Algorithm algorithm() {
    return parameters.has("algorithm") ? Algorithm.named(get("algorithm")) : Algorithm.MD5;
  }

  /** Whether {@link #answer} can meet this challenge. */
  public boolean isSupported() {
    return algorithm() != null
        && (!parameters.has("qop") || Syntax.split(get("qop")).contains("auth"));
  }

  /** The value of an Authorization that uses this challenge's nonce for the first time. */
  public String answer(String username, String password, String method, Uri uri) {
    Parameters answer =
        Parameters.NONE
            .with("username", Syntax.quote(username))
            .with("realm", Syntax.quote(get("realm")))
            .with("nonce", Syntax.quote(get("nonce")))
            .with("uri", Syntax.quote(uri.toString()))
            .with("algorithm", requireNonNull(algorithm()).label());
    if (parameters.has("opaque")) {
      answer = answer.with("opaque", Syntax.quote(get("opaque")));
    }
    if (parameters.has("qop")) {
      String cnonce = Syntax.quote(Identifiers.tag());
      answer = answer.with("qop", "auth").with("nc", "00000001").with("cnonce", cnonce);
    }
    String response = new Digest(answer).response(password, method);
    return new Digest(answer.with("response", Syntax.quote(response))).toHeaderValue();
  }

  /** Whether this answer was made with the password. */
  public boolean proves(String password, String method) {
    return algorithm() != null
        && MessageDigest.isEqual(
            response(password, method).getBytes(UTF_8),
            get("response").toLowerCase(Locale.ROOT).getBytes(UTF_8));
  }

  /** RFC 7616 3.4.1, or without qop RFC 2069 2.1.2. */
  private String response(String password, String method) {
    Algorithm algorithm = requireNonNull(algorithm());
    String secret = algorithm.hash(get("username"), get("realm"), password);
    String request = algorithm.hash(method, get("uri"));
    return parameters.has("qop")
        ? algorithm.hash(secret, get("nonce"), get("nc"), get("cnonce"), get("qop"), request)
        : algorithm.hash(secret, get("nonce"), request);
  }

  private String toHeaderValue() {
    List<String> fields = new ArrayList<>();
    for (String name : parameters.names()) {
      boolean isToken = name.equals("algorithm") || name.equals("qop") || name.equals("nc");
      fields.add(name + "=" + (isToken ? get(name) : Syntax.quote(get(name))));
    }
    return SCHEME + " " + String.join(", ", fields);
  }
}
