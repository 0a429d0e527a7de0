package dev.mayday.store;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxException;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One pipelined connection to Redis, with a deadline on every request.
 *
 * <p>The first failure or missed deadline takes the link down. From then on requests fail at once,
 * until a new connection has accepted a write within the deadline. So a slow or dead Redis costs
 * one deadline, not one for each call. All state belongs to one event loop.
 */
final class RedisLink {
  private static final Logger log = LoggerFactory.getLogger(RedisLink.class);
  private static final String DOWN = "Redis is unavailable";
  private static final long RETRY_MILLIS = 500;
  private static final long CONNECT_MILLIS = 3000;
  private static final long HEARTBEAT_MILLIS = 1000;

  /** How many times a deadline is looked at while it runs. */
  private static final int CHECKS = 5;

  private enum State {
    /** Requests wait for the first connection, within their deadline. */
    STARTING,
    UP,
    DOWN,
    CLOSED
  }

  private final Vertx vertx;
  private final Context context;
  private final RedisSettings settings;
  private final Queue<Pending> pending = new ArrayDeque<>();
  private final Timer answered;
  private final Counter failed;
  private final long deadlineTimer;
  private final long heartbeatTimer;
  private volatile State state = State.STARTING;
  private RedisSession session;
  private @Nullable RedisConnection connection;
  private int attempts;
  private long checks;
  private boolean reported;

  RedisLink(Vertx vertx, RedisSettings settings, MeterRegistry meters) {
    this.vertx = vertx;
    this.context = vertx.getOrCreateContext();
    this.settings = settings;
    this.session = new RedisSession(vertx, settings);
    this.answered =
        Timer.builder("mayday.store.request")
            .description("Time for Redis to answer")
            .register(meters);
    this.failed =
        Counter.builder("mayday.store.failures")
            .description("Requests that went without Redis")
            .register(meters);
    Gauge.builder("mayday.store.up", () -> state == State.UP ? 1 : 0)
        .description("Whether Redis answers in time")
        .register(meters);
    long period = Math.max(1, settings.deadline().toMillis() / CHECKS);
    this.deadlineTimer = vertx.setPeriodic(period, id -> checkDeadline());
    this.heartbeatTimer = vertx.setPeriodic(HEARTBEAT_MILLIS, id -> beat());
    context.runOnContext(now -> connect());
  }

  /** A nil reply is null. */
  Future<Response> send(Request request) {
    if (state == State.DOWN || state == State.CLOSED) {
      failed.increment();
      return Future.failedFuture(DOWN);
    }
    Pending call = new Pending(request, vertx.getOrCreateContext());
    // Always queued: sending at once from the link's own loop could overtake earlier requests.
    context.runOnContext(now -> enqueue(call));
    return call.promise.future();
  }

  /** Lends connections of their own, for work that must hold up no call. */
  <T> Future<T> aside(Function<RedisSession, Future<T>> work) {
    RedisSession own = new RedisSession(vertx, settings);
    return work.apply(own)
        .timeout(CONNECT_MILLIS, TimeUnit.MILLISECONDS)
        .onComplete(done -> own.close());
  }

  /** Waits, no longer than the deadline, for what has been sent. */
  Future<Void> close() {
    Promise<Void> closed = Promise.promise();
    send(probe())
        .onComplete(
            flushed ->
                context.runOnContext(
                    now -> {
                      vertx.cancelTimer(deadlineTimer);
                      vertx.cancelTimer(heartbeatTimer);
                      state = State.CLOSED;
                      session.close();
                      failPending();
                      closed.complete();
                    }));
    return closed.future();
  }

  private void enqueue(Pending call) {
    if (state == State.DOWN || state == State.CLOSED) {
      call.finish(Future.failedFuture(DOWN));
      return;
    }
    call.firstCheck = checks;
    pending.add(call);
    if (connection != null) {
      write(connection, call);
    }
  }

  private void write(RedisConnection to, Pending call) {
    RedisSession current = session;
    to.send(call.request)
        .onComplete(
            reply -> {
              if (reply.failed()) {
                lose(current, reply.cause());
              }
              call.finish(reply);
              while (!pending.isEmpty() && pending.element().finished) {
                pending.remove();
              }
            });
  }

  /** Counts checks and not time, so that a pause of this process is not blamed on Redis. */
  private void checkDeadline() {
    checks++;
    Pending oldest = pending.peek();
    if (oldest == null || checks - oldest.firstCheck < CHECKS) {
      return;
    }
    if (state == State.STARTING) {
      state = State.DOWN;
      failPending();
    } else {
      long millis = settings.deadline().toMillis();
      lose(session, VertxException.noStackTrace("no answer in " + millis + " ms"));
    }
  }

  /** Finds a failure, or a master that has become a replica, before a call does. */
  private void beat() {
    if (state == State.UP && pending.isEmpty()) {
      send(probe());
    }
  }

  private static Request probe() {
    return Request.cmd(Command.SET, "mayday:probe", "1", "EX", "10");
  }

  private void connect() {
    if (state == State.CLOSED) {
      return;
    }
    RedisSession attempt = session;
    long deadline = settings.deadline().toMillis();
    attempt
        .connect(attempts++)
        // The first request loads classes, so it is the second that must meet the deadline.
        .compose(opened -> opened.send(probe()).map(opened))
        .timeout(CONNECT_MILLIS + deadline, TimeUnit.MILLISECONDS)
        .compose(
            opened -> opened.send(probe()).timeout(deadline, TimeUnit.MILLISECONDS).map(opened))
        .onComplete(this::use, cause -> lose(attempt, cause));
  }

  private void use(RedisConnection opened) {
    if (state != State.CLOSED) {
      log.info("Redis at {} is available", settings);
      connection = opened;
      state = State.UP;
      reported = false;
      List.copyOf(pending).forEach(call -> write(opened, call));
    }
  }

  @SuppressWarnings("ReferenceEquality") // A late failure of an earlier session is old news.
  private void lose(RedisSession lost, Throwable cause) {
    if (lost != session || state == State.CLOSED) {
      return;
    }
    if (!reported) {
      reported = true;
      log.warn(
          "Redis at {} is unavailable, calls go on without it: {}", settings, cause.getMessage());
    }
    state = State.DOWN;
    connection = null;
    session = new RedisSession(vertx, settings);
    lost.close();
    failPending();
    vertx.setTimer(RETRY_MILLIS, id -> connect());
  }

  private void failPending() {
    while (!pending.isEmpty()) {
      pending.remove().finish(Future.failedFuture(DOWN));
    }
  }

  private final class Pending {
    final Request request;
    final Context caller;
    final Promise<Response> promise = Promise.promise();
    final long start = System.nanoTime();
    long firstCheck;
    boolean finished;

    Pending(Request request, Context caller) {
      this.request = request;
      this.caller = caller;
    }

    void finish(AsyncResult<Response> reply) {
      if (finished) {
        return;
      }
      finished = true;
      if (reply.succeeded()) {
        answered.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
      } else {
        failed.increment();
      }
      caller.runOnContext(now -> promise.handle(reply));
    }
  }
}
