package dev.mayday.routing;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.sip.message.SipRequest;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Routes emergency requests, by data that follows its files. One serves every event loop. */
public final class Router {
  private static final Logger log = LoggerFactory.getLogger(Router.class);

  private final Reloading reloading;
  private final @Nullable LocationServers servers;
  private final KnownPositions positions;
  private final AtomicBoolean faultLogged = new AtomicBoolean();

  public Router(Vertx vertx, RoutingData data, KnownPositions positions) {
    RoutingSettings settings = data.settings();
    boolean asks = settings.lis() != null || !settings.locationServers().isEmpty();
    this.servers =
        asks
            ? new LocationServers(vertx, settings.locationServers(), settings.locationTimeout())
            : null;
    this.positions = positions;
    this.reloading = new Reloading(data);
    reloading.start(vertx);
  }

  /** Decides by what the request itself holds, with no network. */
  public static Decision routeOffline(RoutingData data, SipRequest request, ServiceUrn service) {
    return new Search(data, request, service, null, KnownPositions.NONE).run().result();
  }

  /**
   * Never fails. The future is already complete unless a server or the store has to be asked, and
   * then completes on the caller's event loop.
   */
  public Future<Decision> route(SipRequest request, ServiceUrn service) {
    try {
      Future<Decision> decision = new Search(data(), request, service, servers, positions).run();
      return decision.succeeded() ? decision : decision.otherwise(fault -> despite(fault, service));
    } catch (RuntimeException fault) {
      return Future.succeededFuture(despite(fault, service));
    }
  }

  public RoutingData data() {
    return reloading.data();
  }

  public Reloading reloading() {
    return reloading;
  }

  public Future<Void> close() {
    reloading.stop();
    return servers == null ? Future.succeededFuture() : servers.close();
  }

  /** A fault of our own must not cost the call. */
  private Decision despite(Throwable fault, ServiceUrn service) {
    if (faultLogged.compareAndSet(false, true)) {
      log.error("Routing failed, so the default PSAP is used. This is logged once.", fault);
    }
    return new Decision(
        service,
        null,
        List.of(),
        data().defaultPsap(),
        List.of(() -> "The search for the caller failed."));
  }
}
