package dev.mayday.ecscf;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Who wants to hear of which call. A subscription and its call may be on different loops. */
final class Watchers {
  private final Map<String, List<Watcher>> byCallId = new ConcurrentHashMap<>();
  private final AtomicInteger size = new AtomicInteger();

  void add(Watcher watcher) {
    size.incrementAndGet();
    byCallId.merge(
        watcher.callId(),
        List.of(watcher),
        (others, added) -> {
          List<Watcher> all = new ArrayList<>(others);
          all.addAll(added);
          return all;
        });
  }

  void remove(Watcher watcher) {
    size.decrementAndGet();
    byCallId.computeIfPresent(
        watcher.callId(),
        (callId, all) -> {
          List<Watcher> others = new ArrayList<>(all);
          others.remove(watcher);
          return others.isEmpty() ? null : others;
        });
  }

  int size() {
    return size.get();
  }

  boolean isEmpty() {
    return size() == 0;
  }

  void tell(DialogState change) {
    tell(change.callId(), change);
    tell(Watcher.ALL_CALLS, change);
  }

  private void tell(String callId, DialogState change) {
    for (Watcher watcher : byCallId.getOrDefault(callId, List.of())) {
      watcher.hear(change);
    }
  }
}
