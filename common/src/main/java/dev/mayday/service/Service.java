package dev.mayday.service;

import static io.vertx.core.http.HttpMethod.GET;
import static java.util.Objects.requireNonNull;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.SipNode;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.store.RedisSettings;
import dev.mayday.store.Store;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A running service: its event loops, SIP node, HTTP server, store, meters and capture. A {@link
 * Role} starts it. It shares nothing with another in the same process.
 */
public final class Service implements AutoCloseable {
  /** The name of the listener that every service has. */
  public static final String CORE = "sip";

  /** The name of the listener that faces phones. */
  public static final String ACCESS = "access";

  private static final Logger log = LoggerFactory.getLogger(Service.class);
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final String name;
  private final ServiceSettings settings;
  private final String secret;
  private final Metrics metrics = new Metrics();
  private final Vertx vertx;
  private final Store store;
  private final Capture capture;
  private final Traffic traffic;
  private final HttpRoutes http;
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private @Nullable SipNode node;
  private volatile boolean draining;
  private int httpPort;

  private Service(String name, ServiceSettings settings) {
    this.name = name;
    this.settings = settings;
    secret = settings.secret() != null ? settings.secret() : randomSecret();
    vertx = Vertx.vertx(vertxOptions(settings.sip()));
    RedisSettings redis = settings.redis();
    store = redis == null ? Store.inMemory(vertx) : Store.inRedis(vertx, redis, meters());
    capture = new Capture(name, settings.capture(), settings.captureRate(), meters());
    traffic = new Traffic(meters(), capture);
    http = new HttpRoutes(vertx, settings.http());
    onClose(() -> vertx.close().await());
    onClose(metrics::close);
    onClose(capture::close);
    onClose(() -> store.close().await());
  }

  static Service start(
      String name,
      ServiceSettings settings,
      Function<Service, Function<SipStack, ? extends RequestHandler>> role) {
    Service service = new Service(name, settings);
    try {
      service.open(role);
      return service;
    } catch (RuntimeException e) {
      service.close();
      throw e;
    }
  }

  private void open(Function<Service, Function<SipStack, ? extends RequestHandler>> role) {
    SipNode bound = SipNode.bind(vertx, settings.sip(), traffic).await();
    node = bound;
    onClose(() -> bound.close().await());
    capture.speakFor(listener(CORE));
    gauge("mayday.sip.transactions", "Transactions, lingering ones too", bound::transactionCount);
    gauge("mayday.sip.connections", "Open TCP and TLS connections", bound::connectionCount);
    gauge("mayday.draining", "Whether the service is draining", () -> draining ? 1 : 0);
    addOpenRoutes();
    bound.serve(role.apply(this)).await();
    httpPort = http.listen().await().actualPort();
  }

  void announce(String more) {
    log.info("{} is ready: {}{}", name, describe(), more);
    if (store.isShared() && settings.secret() == null) {
      log.warn("{} has no secret, so no other replica can carry its calls on", name);
    }
  }

  /** The role's. */
  public String name() {
    return name;
  }

  public ServiceSettings settings() {
    return settings;
  }

  /** The setting, or where there is none a random one that lasts as long as this service. */
  public String secret() {
    return secret;
  }

  /** A proxy on one loop, whose route tokens every replica of this role can open. */
  public Proxy proxyOn(SipStack stack) {
    return new Proxy(stack, name, secret.getBytes(StandardCharsets.UTF_8));
  }

  public Vertx vertx() {
    return vertx;
  }

  public SipNode node() {
    return requireNonNull(node);
  }

  /** {@link #CORE} or {@link #ACCESS}. */
  public Listener listener(String side) {
    return node().stacks().get(0).listener(side);
  }

  public Store store() {
    return store;
  }

  public MeterRegistry meters() {
    return metrics.registry();
  }

  /** The value is read on another thread, whenever the metrics are. */
  public void gauge(String meter, String description, Supplier<Number> value) {
    Gauge.builder(meter, value).description(description).register(meters());
  }

  public Capture capture() {
    return capture;
  }

  public HttpRoutes http() {
    return http;
  }

  /** The port that HTTP was given, for settings that asked for any. Known once it is ready. */
  public int httpPort() {
    return httpPort;
  }

  /** Closing runs these from the last to the first, off the event loops. */
  public synchronized void onClose(Runnable closer) {
    closers.push(closer);
  }

  /**
   * Turns unready, refuses new requests so that neighbours take them elsewhere, finishes those in
   * progress, and closes. It blocks, for no longer than the {@code drain} setting.
   */
  public void drain() {
    draining = true;
    node().drain();
    log.info("{} is draining", name);
    long deadline = System.nanoTime() + settings.drain().toNanos();
    while (!isFinished() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    close();
    log.info("{} has stopped", name);
  }

  /** The ACK of a 2xx belongs to no transaction, and a callee that misses it ends the call. */
  private boolean isFinished() {
    long ackWait = 2 * settings.sip().t1().toNanos();
    return node().unfinishedCount().await() == 0 && !traffic.answeredACallWithin(ackWait);
  }

  /** Stops at once. It blocks until the ports are free. */
  @Override
  public synchronized void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  private void addOpenRoutes() {
    String text = "text/plain";
    http.open(GET, "/health/live").handler(asked -> HttpRoutes.answer(asked, 200, text, "live\n"));
    // Redis is no part of readiness: calls are routed without it.
    http.open(GET, "/health/ready")
        .handler(
            asked ->
                HttpRoutes.answer(
                    asked, draining ? 503 : 200, text, draining ? "draining\n" : "ready\n"));
    metrics.addTo(http);
  }

  private String describe() {
    StringJoiner text = new StringJoiner(", ");
    for (Listener listener : node().listeners()) {
      InetSocketAddress plain = listener.bound(Protocol.UDP);
      InetSocketAddress secure = listener.bound(Protocol.TLS);
      String tls = secure.equals(plain) ? "" : " and TLS " + HostPort.of(secure);
      text.add(listener.name() + " " + HostPort.of(plain) + tls);
    }
    return text.add("http " + new HostPort(settings.http().listen().host(), httpPort))
        .add("store " + (store.isShared() ? "Redis" : "memory"))
        .add(settings.sip().loops() + " " + node().transportKind() + " loop(s)")
        .toString();
  }

  private static VertxOptions vertxOptions(SipNode.Settings sip) {
    VertxOptions options =
        new VertxOptions()
            .setPreferNativeTransport(true)
            .setEventLoopPoolSize(sip.loops())
            .setWorkerPoolSize(2)
            .setInternalBlockingPoolSize(2)
            // No cache folder is then needed, so the file system may be read-only.
            .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false));
    if (!sip.nameServers().isEmpty()) {
      List<String> servers =
          sip.nameServers().stream().map(s -> HostPort.of(s).toString()).toList();
      options.getAddressResolverOptions().setServers(servers).setSearchDomains(List.of());
    }
    // As for SIP: replicas of Redis and of location servers move sooner than their TTL says.
    options.getAddressResolverOptions().setCacheMaxTimeToLive(5).setQueryTimeout(1000);
    return options;
  }

  private static String randomSecret() {
    byte[] bytes = new byte[32];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }
}
