package dev.mayday.store;

import io.vertx.core.Future;
import java.util.OptionalInt;

/** Numbered keys, each lent to one holder at a time until it is released or its lease ends. */
public interface KeyPool {
  /**
   * Lends the key that has been free longest, or none when all are lent. A holder that already has
   * a key gets the same one, on a new lease.
   */
  Future<OptionalInt> take(String holder);

  /** Frees the holder's key and gives its number, or none when it holds no key (any more). */
  Future<OptionalInt> release(String holder);

  /** How many keys are free. */
  Future<Integer> free();
}
