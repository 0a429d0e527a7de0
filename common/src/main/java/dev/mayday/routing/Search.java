package dev.mayday.routing;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.AccessNetwork;
import dev.mayday.location.Geolocation;
import dev.mayday.location.Location;
import dev.mayday.location.LocationReading;
import dev.mayday.location.LocationReading.Missing;
import dev.mayday.location.PidfLo;
import dev.mayday.location.Shape;
import dev.mayday.mime.Body;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import io.vertx.core.Future;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The search for one caller, through each {@link Source} in turn until one is usable. A shape is
 * always usable. An address is when it says more than the country and a civic rule matches it;
 * otherwise it is kept for the PSAP, and the search goes on.
 */
final class Search {
  /** Of each kind in one request, so that no caller can cause much work. */
  private static final int MAX_CLUES = 4;

  private final RoutingData data;
  private final SipRequest request;
  private final ServiceUrn service;
  private final @Nullable LocationServers servers;
  private final KnownPositions positions;
  private final List<String> uris;
  private final List<Supplier<String>> passedOver = new ArrayList<>(0);
  private @Nullable Placement address;
  private @Nullable Decision decision;

  Search(
      RoutingData data,
      SipRequest request,
      ServiceUrn service,
      @Nullable LocationServers servers,
      KnownPositions positions) {
    this.data = data;
    this.request = request;
    this.service = service;
    this.servers = servers;
    this.positions = positions;
    this.uris = Geolocation.uris(request);
  }

  Future<Decision> run() {
    inBody();
    if (decision != null) {
      return Future.succeededFuture(decision);
    }
    return byReference()
        .compose(done -> unlessPlaced(this::byKnownPosition))
        .compose(done -> unlessPlaced(this::byAccessNetwork))
        .compose(done -> unlessPlaced(this::byLis))
        .map(done -> decision == null ? withWhatThereIs() : decision);
  }

  private Future<?> unlessPlaced(Supplier<Future<?>> step) {
    return decision == null ? step.get() : Future.succeededFuture();
  }

  /** The parts that Geolocation points to, in its order, and then any other PIDF-LO. */
  private void inBody() {
    Body body = Body.of(request);
    List<Body> parts = new ArrayList<>(2);
    for (String uri : first(uris)) {
      if (Geolocation.isByValue(uri)) {
        Body part = body.findByContentId(uri);
        if (part == null) {
          passedOver.add(() -> "Geolocation points to " + uri + ", which no part of the body has.");
        } else {
          parts.add(part);
        }
      }
    }
    for (Body part : first(body.findAll(PidfLo.MEDIA_TYPE))) {
      if (!parts.contains(part)) {
        parts.add(part);
      }
    }
    for (int i = 0; i < parts.size() && decision == null; i++) {
      consider(PidfLo.read(parts.get(i).content()), Source.BODY, null, true);
    }
  }

  /** All are asked at once, so that they share one deadline, and their answers count in order. */
  private Future<?> byReference() {
    Future<?> turn = Future.succeededFuture();
    for (String text : first(uris)) {
      if (Geolocation.isByValue(text)) {
        continue;
      }
      URI uri = LocationServers.parse(text);
      if (uri == null) {
        passedOver.add(() -> "The location URI " + text + " was passed over: it is not HTTP.");
      } else if (servers == null || !servers.allows(uri)) {
        passOver(Source.REFERENCE, uri.getHost(), "is not on a host of location-servers");
      } else {
        Future<LocationReading> answer = servers.dereference(uri);
        turn =
            turn.compose(
                done ->
                    unlessPlaced(
                        () ->
                            answer.andThen(
                                got ->
                                    consider(
                                        got.result(), Source.REFERENCE, uri.getHost(), true))));
      }
    }
    return turn;
  }

  private Future<?> byKnownPosition() {
    List<String> identities = Identities.of(request);
    if (identities.isEmpty()) {
      return Future.succeededFuture();
    }
    return positions
        .find(identities)
        .onSuccess(
            known ->
                known.ifPresent(
                    at -> consider(new Placement(at, Source.KNOWN, null, isAsserted()))))
        .recover(
            cause -> {
              passOver(Source.KNOWN, null, "could not be read from the store");
              return Future.succeededFuture();
            });
  }

  private Future<?> byAccessNetwork() {
    for (AccessNetwork network : first(AccessNetwork.of(request))) {
      if (decision != null) {
        break;
      } else if (network.cell() != null) {
        consider(data.coverage(network.cell()), Source.CELL, network.cell(), "Cell");
      } else if (network.accessPoint() != null) {
        boolean wlan =
            network.accessType().contains("802.11") || network.accessType().contains("WLAN");
        consider(
            data.coverage(network.accessPoint()),
            Source.ACCESS_POINT,
            network.accessPoint(),
            wlan ? "802.11" : "Wiremap");
      } else {
        passedOver.add(
            () ->
                "The access information for "
                    + network.accessType()
                    + " names no valid cell or access point.");
      }
    }
    return Future.succeededFuture();
  }

  private Future<?> byLis() {
    URI lis = data.settings().lis();
    if (lis == null || servers == null) {
      return Future.succeededFuture();
    }
    List<String> identities = Identities.of(request);
    if (identities.isEmpty()) {
      // RFC 5985: asked about nobody, a LIS gives the location of whoever asks.
      passOver(Source.LIS, lis.getHost(), "needs an identity, and the caller has none");
      return Future.succeededFuture();
    }
    return servers
        .ask(lis, identities)
        .andThen(got -> consider(got.result(), Source.LIS, lis.getHost(), isAsserted()));
  }

  private void consider(
      LocationReading reading, Source source, @Nullable String host, boolean tellable) {
    Location location = reading.location();
    if (location == null) {
      passOver(
          source, host, reading instanceof Missing missing ? missing.why() : "holds no position");
    } else {
      consider(new Placement(location, source, host, tellable));
    }
  }

  private void consider(@Nullable Shape coverage, Source source, Object id, String method) {
    if (coverage == null) {
      passOver(source, id, "is not in the operator's list");
    } else {
      consider(new Placement(Location.of(coverage, method), source, id, true));
    }
  }

  private void consider(Placement placement) {
    Location location = placement.location();
    if (location.shape() != null) {
      decision = decide(withAddress(placement));
      return;
    }
    Decision byAddress = decide(placement);
    if (!isVague(placement) && !byAddress.isDefault()) {
      decision = byAddress;
      return;
    }
    passOver(
        placement.source(),
        placement.which(),
        isVague(placement)
            ? "names only a country"
            : "holds an address that no civic rule matches");
    if (address == null || (isVague(address) && !isVague(placement))) {
      address = placement;
    }
  }

  /** A street address is worth more to a PSAP than the cell that routed the call. */
  private Placement withAddress(Placement placement) {
    Location found = placement.location();
    if (address == null || isVague(address) || found.civic() != null) {
      return placement;
    }
    Location both =
        new Location(found.shape(), address.location().civic(), found.method(), found.confidence());
    return new Placement(
        both, placement.source(), placement.which(), placement.tellable() && address.tellable());
  }

  /** A country alone is no location to claim, unless a rule routes by it. */
  private Decision withWhatThereIs() {
    Decision byAddress = address == null ? null : decide(address);
    if (address != null && byAddress != null && !(isVague(address) && byAddress.isDefault())) {
      return byAddress;
    }
    return new Decision(service, null, List.of(), data.defaultPsap(), passedOver);
  }

  private Decision decide(Placement placement) {
    List<Match> matches = data.matches(service, placement.location());
    return new Decision(service, placement, matches, data.defaultPsap(), passedOver);
  }

  private void passOver(Source source, @Nullable Object which, String why) {
    passedOver.add(() -> "Passed over " + source.describe(which) + ": it " + why + ".");
  }

  private boolean isAsserted() {
    return request.has(HeaderName.P_ASSERTED_IDENTITY);
  }

  private static boolean isVague(Placement address) {
    return address.location().civic() == null || address.location().civic().isOnlyCountry();
  }

  private static <T> List<T> first(List<T> clues) {
    return clues.size() <= MAX_CLUES ? clues : clues.subList(0, MAX_CLUES);
  }
}
