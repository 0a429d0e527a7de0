package dev.mayday.lab.load;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Line;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.service.StartException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Subscribers on phones of their own, for the kinds of caller who register. Its methods block. */
final class Users implements AutoCloseable {
  /** A P-CSCF keeps the users behind one address together, and no real phone has many. */
  private static final int USERS_PER_PHONE = 20;

  private static final int TRIES_WHEN_BUSY = 5;

  /** The run cannot begin. */
  static final class RegistrationException extends RuntimeException {
    private static final long serialVersionUID = 1;

    RegistrationException(Subscriber user, Failure failure) {
      super(user + " could not register: " + failure.describe() + ".");
    }
  }

  record User(Subscriber subscriber, Line line, boolean isRoaming) {
    /** TS 24.229 5.1.6.2: in a visited network, only an emergency registration carries the call. */
    Future<Answer> register() {
      return isRoaming ? line.registerForEmergency() : line.register();
    }
  }

  private final Vertx vertx;
  private final PhoneSettings settings;
  private final Path home;
  private final Duration timeout;
  private final List<User> all = new ArrayList<>();
  private @Nullable Subscribers subscribers;

  /**
   * @param home a home network's settings, which are read only if a user is needed
   */
  Users(Vertx vertx, PhoneSettings settings, Path home, Duration timeout) {
    this.vertx = vertx;
    this.settings = settings;
    this.home = home;
    this.timeout = timeout;
  }

  /** Up to so many who are not yet in use, on phones that answer calls. */
  List<User> take(int most, boolean roaming) {
    if (subscribers == null) {
      subscribers = Subscribers.ofHome(home);
    }
    Set<Subscriber> used = all.stream().map(User::subscriber).collect(Collectors.toSet());
    List<Subscriber> free =
        subscribers.range(roaming).stream().filter(it -> !used.contains(it)).limit(most).toList();
    if (free.isEmpty()) {
      throw new StartException(
          "%s has too few %s subscribers: each kind in the mix needs --users of its own"
              .formatted(home, roaming ? "roaming" : "home"));
    }
    List<User> taken = new ArrayList<>();
    for (List<Subscriber> together : batches(free)) {
      Phone phone = Phone.start(vertx, settings).await();
      phone.answerIncoming(request -> {});
      together.forEach(
          subscriber -> taken.add(new User(subscriber, phone.line(subscriber), roaming)));
    }
    all.addAll(taken);
    return taken;
  }

  /** A few at a time, since this is not the load. Gives the same users. */
  List<User> register(List<User> users) {
    for (List<User> batch : batches(users)) {
      Future.all(batch.stream().map(user -> register(user, TRIES_WHEN_BUSY)).toList()).await();
    }
    return users;
  }

  private Future<Void> register(User user, int tries) {
    return user.register()
        .timeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
        .compose(
            answer -> {
              if (answer.isSuccess()) {
                return Future.succeededFuture();
              }
              // A proxy passes a busy registrar's 503 on as 500 (RFC 3261 16.7).
              return answer.status() / 100 == 5 && !answer.isLocal() && tries > 1
                  ? vertx.timer(1, TimeUnit.SECONDS).compose(later -> register(user, tries - 1))
                  : failed(user, Failure.of(answer));
            },
            late -> failed(user, Failure.of(Failure.Cause.TIMEOUT)));
  }

  private static Future<Void> failed(User user, Failure failure) {
    return Future.failedFuture(new RegistrationException(user.subscriber(), failure));
  }

  /** Removes their registrations, unless the network has stopped answering. */
  @Override
  public void close() {
    for (List<User> batch : batches(all)) {
      Future<Boolean> answered =
          Future.all(batch.stream().map(user -> user.line().deregister()).toList())
              .timeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
              .map(true)
              .otherwise(false);
      if (!answered.await()) {
        return;
      }
    }
  }

  private static <T> List<List<T>> batches(List<T> list) {
    return IntStream.iterate(0, i -> i < list.size(), i -> i + USERS_PER_PHONE)
        .mapToObj(i -> list.subList(i, Math.min(list.size(), i + USERS_PER_PHONE)))
        .toList();
  }
}
