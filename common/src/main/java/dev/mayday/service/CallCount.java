package dev.mayday.service;

import dev.mayday.store.Store;
import io.vertx.core.Future;
import java.util.Collections;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Counts the calls that this replica saw answered, and keeps the count and the store in step: a
 * record may expire, a sibling may see the call's end, and the store may be down when it comes.
 */
final class CallCount {
  static final long CHECK_MILLIS = 1000;
  private static final int LOOKUPS_PER_CHECK = 200;
  private static final int DELETES_PER_CHECK = 1000;
  private static final int MOST_OWED = 100_000;

  private final Store store;
  private final String kind;
  private final Set<String> callIds = ConcurrentHashMap.newKeySet();

  /** Ended calls whose records the store could not delete. */
  private final Set<String> owed = ConcurrentHashMap.newKeySet();

  private Iterator<String> cursor = Collections.emptyIterator();

  CallCount(Store store, String kind) {
    this.store = store;
    this.kind = kind;
  }

  int size() {
    return callIds.size();
  }

  void add(String callId) {
    callIds.add(callId);
    owed.remove(callId);
  }

  void forget(String callId) {
    callIds.remove(callId);
  }

  /** Deletes the call's record, now or later, and tells whether this did so now. */
  Future<Boolean> end(String callId) {
    forget(callId);
    return store
        .delete(kind, callId)
        .map(record -> record != null)
        .otherwise(
            down -> {
              if (owed.size() < MOST_OWED) {
                owed.add(callId);
              }
              return false;
            });
  }

  /** Does a bounded share of the work. Call it from one thread. */
  void check() {
    owed.stream()
        .limit(DELETES_PER_CHECK)
        .forEach(callId -> store.delete(kind, callId).onSuccess(gone -> owed.remove(callId)));
    if (!cursor.hasNext()) {
      cursor = callIds.iterator();
    }
    for (int i = 0; i < LOOKUPS_PER_CHECK && cursor.hasNext(); i++) {
      String callId = cursor.next();
      store
          .get(kind, callId)
          .onSuccess(
              record -> {
                if (record == null) {
                  forget(callId);
                }
              });
    }
  }
}
