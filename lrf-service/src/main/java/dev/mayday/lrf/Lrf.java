package dev.mayday.lrf;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CellId;
import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.lrf.Conveyance.Conveyed;
import dev.mayday.routing.Decision;
import dev.mayday.routing.Router;
import dev.mayday.routing.RoutingData;
import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.service.StartException;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.store.RecordWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The LRF: how it is started, and the parts that its event loops share. */
public final class Lrf {
  public static final Role<LrfSettings> ROLE =
      new Role<>("lrf", new Role.Ports(5080, 9180), LrfSettings::read, Lrf::start);

  final Service service;
  final LrfSettings settings;
  final Router router;
  final Conveyance conveyance;
  final ReferenceKeys keys;
  final LrfMetrics metrics;

  /** Tells this process from every other replica, and from itself after a restart. */
  final String replica = Identifiers.tag();

  private final List<Redirector> loops = new CopyOnWriteArrayList<>();

  private Lrf(Service service, LrfSettings settings) {
    this.service = service;
    this.settings = settings;
    String network = service.settings().network();
    Positions positions = new Positions(service.store(), settings.positionLifetime());
    References references =
        new References(
            service.store(), service.settings().http().advertise(), settings.locationLifetime());
    router = new Router(service.vertx(), RoutingData.load(settings.routing()), positions);
    conveyance = new Conveyance(settings.convey(), references, network);
    keys = new ReferenceKeys(service.store(), settings, references, network);
    metrics = new LrfMetrics(service, keys, router.reloading());
    new LocationRoutes(references, keys, positions, metrics, network).addTo(service.http());
    service.onClose(() -> router.close().await());
  }

  public static void main(String[] arguments) {
    ROLE.runAsMain(arguments, "convey: reference");
  }

  /**
   * Checks a settings file and the data files that it names.
   *
   * @return what is valid but probably wrong
   * @throws StartException for what would stop the start
   */
  public static List<String> check(Path file) {
    return data(file).warnings();
  }

  /**
   * Loads the data files that a settings file names.
   *
   * @throws StartException for what would stop the start
   */
  public static RoutingData data(Path file) {
    return load(ROLE.read(file).own());
  }

  /**
   * What an LRF with these settings would decide, with no network.
   *
   * @param target an emergency number, a URN, or a URN's service such as {@code sos.fire}
   * @throws StartException for bad settings, or a target that is no emergency
   */
  public static Decision route(
      Path file, String target, @Nullable Position at, @Nullable CellId cell) {
    LrfSettings settings = ROLE.read(file).own();
    ServiceUrn service =
        settings.identifiers().serviceOf(target.contains(":") ? target : "tel:" + target);
    if (service == null) {
      service = ServiceUrn.parse("urn:service:" + target);
    }
    if (service == null) {
      throw new StartException(
          target + " is neither an emergency service URN nor one of the identifiers in " + file);
    }
    return Router.routeOffline(load(settings), invite(service, at, cell), service);
  }

  /** What a phone in this place would send. */
  private static SipRequest invite(
      ServiceUrn service, @Nullable Position at, @Nullable CellId cell) {
    Editor<SipRequest> request =
        SipRequest.of(Method.INVITE, Uri.of(service.toString()))
            .add(HeaderName.FROM, "<sip:anonymous@anonymous.invalid>");
    if (at != null) {
      Location location = Location.of(new Shape.Point(at), null);
      request.body(PidfLo.MEDIA_TYPE, PidfLo.write(location, PidfLo.ANONYMOUS, Instant.now()));
    }
    if (cell != null) {
      request.add(HeaderName.P_ACCESS_NETWORK_INFO, cell.toAccessNetworkInfo());
    }
    return request.build();
  }

  private static RoutingData load(LrfSettings settings) {
    return StartException.whileReading(() -> RoutingData.load(settings.routing()));
  }

  private static Function<SipStack, Redirector> start(Service service, LrfSettings settings) {
    Lrf lrf = new Lrf(service, settings);
    lrf.rehearse();
    if (service.store().isShared() && !lrf.keys.isEmpty()) {
      new Succession(
              service.vertx(),
              service.store(),
              lrf.replica,
              lrf.keys,
              settings.locationLifetime(),
              lrf::inherit)
          .start();
    }
    return lrf::serve;
  }

  /**
   * Loads the XML reader, the digest and the geometry now. On a busy machine that takes seconds,
   * which the first calls would otherwise spend waiting on an event loop.
   */
  private void rehearse() {
    SipRequest request = invite(ServiceUrn.SOS, new Position(1, 1), null);
    Decision decision = Router.routeOffline(router.data(), request, ServiceUrn.SOS);
    Conveyed conveyed = new Conveyed(decision.psapUris(), null, null, "");
    new Redirection(decision, conveyed, null).toResponse(request, replica);
    Whereabouts.of(request, decision.location()).writeTo(new RecordWriter(1));
    Digest.of(replica);
  }

  private Redirector serve(SipStack stack) {
    Redirector redirector = new Redirector(this, stack);
    loops.add(redirector);
    return redirector;
  }

  private void inherit(Loan loan) {
    loops.get(Math.floorMod(loan.key().hashCode(), loops.size())).inherit(loan);
  }
}
