package dev.mayday.pcscf;

import dev.mayday.service.Service;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.store.Store;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the loops of one P-CSCF share.
 *
 * @param core the listener on the trusted side
 */
record Node(
    Service service,
    PcscfSettings settings,
    Listener core,
    List<NextHop> ecscfs,
    Registrations registrations,
    Calls calls,
    LaterFlows laterFlows,
    PcscfMetrics metrics) {

  static Node of(Service service, PcscfSettings settings) {
    Store store = service.store();
    Store local = store.isShared() ? Store.inMemory(service.vertx()) : store;
    service.gauge(
        "mayday.registered.phones",
        "Phones with a registration that this process knows",
        () -> local.heldHere(Registrations.KIND));
    Listener core = service.listener(Service.CORE);
    List<NextHop> ecscfs =
        settings.ecscfs().stream().<NextHop>map(uri -> new NextHop.Named(core, uri)).toList();
    return new Node(
        service,
        settings,
        core,
        ecscfs,
        new Registrations(local, store.isShared() ? store : null, System::currentTimeMillis),
        new Calls(service, ecscfs),
        new LaterFlows(local, service.node().listeners()),
        new PcscfMetrics(service.meters()));
  }

  /** This operator's domain. */
  String network() {
    return service.settings().network();
  }

  boolean isRoaming(Registration registration) {
    return !registration.domain().equalsIgnoreCase(network());
  }

  /** The way to a registered phone, or null if its record is of no use to this process. */
  NextHop.@Nullable OverFlow flowOf(Registration registration) {
    NextHop flow = NextHop.fromText(registration.flow(), service.node().listeners());
    return flow instanceof NextHop.OverFlow overFlow ? overFlow : null;
  }
}
