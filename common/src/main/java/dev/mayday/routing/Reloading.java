package dev.mayday.routing;

import io.vertx.core.Vertx;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the routing data as new as its files. While one is broken, the old data stays. */
public final class Reloading {
  private static final Logger log = LoggerFactory.getLogger(Reloading.class);
  private static final long POLL_MILLIS = 500;

  private final AtomicLong loaded = new AtomicLong();
  private final AtomicLong refused = new AtomicLong();
  private volatile RoutingData data;
  private volatile boolean stale;
  private volatile boolean stopped;

  // Only one poll runs at a time.
  private volatile DataFiles seen;
  private volatile DataFiles tried;

  Reloading(RoutingData data) {
    this.data = data;
    this.seen = data.files();
    this.tried = data.files();
  }

  /** The latest data that could be loaded. */
  public RoutingData data() {
    return data;
  }

  /** How often changed files were loaded. */
  public long loaded() {
    return loaded.get();
  }

  /** How often changed files were broken. */
  public long refused() {
    return refused.get();
  }

  /** Whether the files are broken now, so that the data is older than they are. */
  public boolean isStale() {
    return stale;
  }

  void start(Vertx vertx) {
    report(data);
    if (!seen.stamps().isEmpty()) {
      pollLater(vertx);
    }
  }

  void stop() {
    stopped = true;
  }

  private void pollLater(Vertx vertx) {
    if (!stopped) {
      vertx.setTimer(
          POLL_MILLIS,
          timer -> vertx.executeBlocking(this::poll, false).onComplete(done -> pollLater(vertx)));
    }
  }

  /** Loads files that have changed and then stood still, since a half-written table looks whole. */
  boolean poll() {
    DataFiles now = DataFiles.of(data.settings());
    boolean still = now.equals(seen);
    seen = now;
    if (stopped || !still || now.equals(tried)) {
      return false;
    }
    tried = now;
    try {
      data = RoutingData.load(data.settings());
      stale = false;
      loaded.incrementAndGet();
      report(data);
    } catch (RuntimeException e) {
      stale = true;
      refused.incrementAndGet();
      log.error("The old routing data stays in use. {}", e.getMessage());
    }
    return true;
  }

  private static void report(RoutingData data) {
    if (!data.files().stamps().isEmpty()) {
      log.info("Routing by {}", data.summary());
    }
    data.readingWarnings().forEach(warning -> log.warn("{}", warning));
  }
}
