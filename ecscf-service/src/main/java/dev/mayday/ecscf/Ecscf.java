package dev.mayday.ecscf;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.ims.Pseudonyms;
import dev.mayday.routing.KnownPositions;
import dev.mayday.routing.Router;
import dev.mayday.routing.RoutingData;
import dev.mayday.service.Capture;
import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.service.StartException;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Protocol;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The E-CSCF: how it is started, and the parts that its event loops share. */
public final class Ecscf {
  public static final Role<EcscfSettings> ROLE =
      new Role<>("ecscf", new Role.Ports(5070, 9170), EcscfSettings::read, Ecscf::start);

  private static final Logger log = LoggerFactory.getLogger(Ecscf.class);
  private static final String UNUSED_ROUTING =
      "lrfs is set, so of the E-CSCF's routing keys only default-psap is used";

  private final Service service;
  private final EcscfSettings settings;
  private final EcscfMetrics metrics;
  private final Pseudonyms pseudonyms;
  private final Calls calls;
  private final @Nullable Router router;

  private Ecscf(Service service, EcscfSettings settings) {
    this.service = service;
    this.settings = settings;
    metrics = new EcscfMetrics(service.meters());
    pseudonyms = new Pseudonyms(service.secret().getBytes(UTF_8));
    calls = new Calls(service);
    router = settings.lrfs().isEmpty() ? ownRouter(service, settings) : null;
    service.capture().correlateBy(pseudonyms::callersCallId);
  }

  public static void main(String[] arguments) {
    ROLE.runAsMain(arguments, "lrfs: ['sip:lrf@${NEIGHBOUR}']\ndefault-psap: 'sip:${NEIGHBOUR}'");
  }

  /**
   * Checks a settings file and the data files that it names.
   *
   * @return what is valid but probably wrong
   * @throws StartException for what would stop the start
   */
  public static List<String> check(Path file) {
    EcscfSettings settings = ROLE.read(file).own();
    if (!settings.lrfs().isEmpty()) {
      return settings.hasUnusedRouting() ? List.of(UNUSED_ROUTING) : List.of();
    }
    return StartException.whileReading(() -> RoutingData.load(settings.routing())).warnings();
  }

  private static Function<SipStack, RequestHandler> start(Service service, EcscfSettings settings) {
    if (settings.hasUnusedRouting()) {
      log.warn(UNUSED_ROUTING);
    }
    Ecscf ecscf = new Ecscf(service, settings);
    return stack -> new Requests(ecscf, service.proxyOn(stack));
  }

  private static Router ownRouter(Service service, EcscfSettings settings) {
    Router router =
        new Router(service.vertx(), RoutingData.load(settings.routing()), KnownPositions.NONE);
    service.onClose(() -> router.close().await());
    return router;
  }

  EcscfSettings settings() {
    return settings;
  }

  String network() {
    return service.settings().network();
  }

  HostPort address() {
    return service.listener(Service.CORE).advertised(Protocol.UDP);
  }

  Capture capture() {
    return service.capture();
  }

  EcscfMetrics metrics() {
    return metrics;
  }

  Pseudonyms pseudonyms() {
    return pseudonyms;
  }

  Calls calls() {
    return calls;
  }

  /** Null where an LRF chooses the PSAPs. */
  @Nullable Router router() {
    return router;
  }
}
