package dev.mayday.lab.home;

import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.transport.Scheduler;
import dev.mayday.sip.transport.Scheduler.Timer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Who is registered where, until it expires, and who watches them. Any thread may use it. */
final class Registrations {
  /** Beyond this, the binding that has gone longest without a refresh gives way. */
  static final int MOST_CONTACTS = 32;

  /**
   * A subscriber's bindings after a change, the latest first.
   *
   * @param ended those that the change ended
   */
  record State(Subscriber subscriber, List<Binding> bindings, Map<Binding, Binding.End> ended) {}

  private record Held(Subscriber subscriber, Binding binding, Scheduler loop, Timer expiry) {}

  private final Map<String, List<Held>> bySubscriber = new HashMap<>();
  private final Map<Long, Held> byId = new HashMap<>();
  private final Map<String, List<Consumer<State>>> watchers = new HashMap<>();

  synchronized int size() {
    return byId.size();
  }

  /** The latest first. */
  synchronized List<Binding> of(Subscriber subscriber) {
    return held(subscriber).stream().map(Held::binding).toList();
  }

  synchronized @Nullable Subscriber ownerOf(long bindingId) {
    Held held = byId.get(bindingId);
    return held == null ? null : held.subscriber();
  }

  /** The first so many registered subscribers, in no order. */
  synchronized List<State> list(int limit) {
    return bySubscriber.values().stream()
        .limit(limit)
        .map(held -> held.get(0).subscriber())
        .map(subscriber -> new State(subscriber, of(subscriber), Map.of()))
        .toList();
  }

  /** Makes or refreshes a binding. Call it on the loop that is to time it. */
  synchronized void bind(Subscriber subscriber, Binding binding, Scheduler loop) {
    Map<Binding, Binding.End> ended = new LinkedHashMap<>();
    for (Binding old : take(subscriber, it -> it.isFor(binding.contact()))) {
      if (!old.contact().uri().equals(binding.contact().uri())) {
        ended.put(old, Binding.End.UNREGISTERED);
      }
    }
    if (held(subscriber).size() >= MOST_CONTACTS) {
      Binding oldest = held(subscriber).get(MOST_CONTACTS - 1).binding();
      take(subscriber, oldest::equals);
      ended.put(oldest, Binding.End.DEACTIVATED);
    }
    Timer expiry =
        loop.schedule(
            binding.expires() - System.currentTimeMillis(),
            () -> end(subscriber, binding::equals, Binding.End.EXPIRED));
    Held held = new Held(subscriber, binding, loop, expiry);
    bySubscriber.computeIfAbsent(subscriber.address(), none -> new ArrayList<>(2)).add(0, held);
    byId.put(binding.id(), held);
    if (!binding.isEmergency() || !ended.isEmpty()) {
      tell(subscriber, ended);
    }
  }

  /** Gives the number of bindings that it ended. */
  synchronized int end(Subscriber subscriber, Predicate<Binding> which, Binding.End why) {
    Map<Binding, Binding.End> ended = new LinkedHashMap<>();
    take(subscriber, which).forEach(binding -> ended.put(binding, why));
    if (ended.keySet().stream().anyMatch(binding -> !binding.isEmergency())) {
      tell(subscriber, ended);
    }
    return ended.size();
  }

  /**
   * Tells of each change to a subscriber's ordinary bindings, in order and under a lock.
   *
   * @return what stops it
   */
  synchronized Runnable watch(Subscriber subscriber, Consumer<State> watcher) {
    watchers.computeIfAbsent(subscriber.address(), none -> new ArrayList<>(1)).add(watcher);
    return () -> unwatch(subscriber, watcher);
  }

  private synchronized void unwatch(Subscriber subscriber, Consumer<State> watcher) {
    watchers.computeIfPresent(
        subscriber.address(), (address, all) -> all.remove(watcher) && all.isEmpty() ? null : all);
  }

  private List<Held> held(Subscriber subscriber) {
    return bySubscriber.getOrDefault(subscriber.address(), List.of());
  }

  private List<Binding> take(Subscriber subscriber, Predicate<Binding> which) {
    List<Held> taken = held(subscriber).stream().filter(it -> which.test(it.binding())).toList();
    for (Held held : taken) {
      byId.remove(held.binding().id());
      held.loop().execute(held.expiry()::cancel);
    }
    bySubscriber.computeIfPresent(
        subscriber.address(), (address, all) -> all.removeAll(taken) && all.isEmpty() ? null : all);
    return taken.stream().map(Held::binding).toList();
  }

  private void tell(Subscriber subscriber, Map<Binding, Binding.End> ended) {
    State state = new State(subscriber, of(subscriber), ended);
    for (Consumer<State> watcher : watchers.getOrDefault(subscriber.address(), List.of())) {
      watcher.accept(state);
    }
  }
}
