package dev.mayday.lab.home;

import dev.mayday.lab.subscriber.Digest;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** SIP digest for REGISTER (RFC 3261 22.4, RFC 8760). Any thread may use it. */
final class Authenticator {
  static final long NONCE_MILLIS = 300_000;
  private static final int MOST_NONCES = 50_000;

  /** A nonce that was given out, and the highest count that has been accepted with it. */
  private record Nonce(String user, long expires, long count) {}

  private final LongSupplier clock;
  private final Map<String, Nonce> nonces = new LinkedHashMap<>();

  Authenticator(LongSupplier clock) {
    this.clock = clock;
  }

  /** A 401 or a 403; null if the request is the subscriber's own, and no replay. */
  @Nullable SipResponse refusal(SipRequest request, Subscriber subscriber) {
    for (Digest answer : Digest.in(request, HeaderName.AUTHORIZATION)) {
      // An IMS phone's first REGISTER has an Authorization with an empty response.
      if (answer.get("realm").equals(subscriber.domain()) && !answer.get("response").isEmpty()) {
        if (!isRight(answer, subscriber)) {
          return request.response(403, "Wrong User Name Or Password").build();
        }
        return spend(answer, subscriber) ? null : challenge(request, subscriber, true);
      }
    }
    return challenge(request, subscriber, false);
  }

  private static boolean isRight(Digest answer, Subscriber subscriber) {
    String username = answer.get("username");
    Digest.Algorithm algorithm = answer.algorithm();
    return (username.equals(subscriber.user()) || username.equals(subscriber.address()))
        && algorithm != null
        && subscriber.algorithms().contains(algorithm)
        && answer.proves(subscriber.password(), Method.REGISTER);
  }

  private synchronized boolean spend(Digest answer, Subscriber subscriber) {
    Nonce nonce = nonces.get(answer.get("nonce"));
    long count = countOf(answer);
    if (nonce == null
        || !nonce.user().equals(subscriber.address())
        || nonce.expires() <= clock.getAsLong()
        || count <= nonce.count()) {
      return false;
    }
    nonces.put(answer.get("nonce"), new Nonce(nonce.user(), nonce.expires(), count));
    return true;
  }

  /** Without qop the hash does not cover the count, so such an answer is good only once. */
  private static long countOf(Digest answer) {
    if (answer.get("qop").isEmpty()) {
      return 1;
    }
    return answer.get("nc").matches("\\p{XDigit}{1,8}") ? Long.parseLong(answer.get("nc"), 16) : 0;
  }

  /** RFC 8760 2.3: one challenge for each algorithm, the preferred one first. */
  private SipResponse challenge(SipRequest request, Subscriber subscriber, boolean stale) {
    String nonce = issue(subscriber);
    Editor<SipResponse> response = request.response(401);
    for (Digest.Algorithm algorithm : subscriber.algorithms()) {
      response.add(
          HeaderName.WWW_AUTHENTICATE,
          Digest.challenge(subscriber.domain(), nonce, algorithm, stale));
    }
    return response.build();
  }

  private synchronized String issue(Subscriber subscriber) {
    if (nonces.size() >= MOST_NONCES) {
      nonces.remove(nonces.keySet().iterator().next());
    }
    String nonce = Identifiers.token();
    nonces.put(nonce, new Nonce(subscriber.address(), clock.getAsLong() + NONCE_MILLIS, 0));
    return nonce;
  }
}
