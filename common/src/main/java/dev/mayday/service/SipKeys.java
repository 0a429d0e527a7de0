package dev.mayday.service;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transaction.SipNode;
import dev.mayday.sip.transport.ListenerSettings;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Reads the {@code sip} keys, and the P-CSCF's {@code access} keys. */
final class SipKeys {
  private SipKeys() {}

  static SipNode.Settings read(Setting settings, Role.Ports ports) {
    Setting sip = settings.get(Service.CORE);
    List<ListenerSettings> listeners = new ArrayList<>();
    listeners.add(listener(Service.CORE, sip, ports.sip()));
    Setting t1 = sip.get("t1");
    if (ports.access() != HostPort.NO_PORT) {
      Setting access = settings.get(Service.ACCESS);
      listeners.add(listener(Service.ACCESS, access, ports.access()));
      t1 = either(t1, access.get("t1"));
    }
    return new SipNode.Settings(
        List.copyOf(listeners),
        t1.or("500ms").duration(),
        sip.get("loops").or(usualLoops()).integer(1, 64),
        sip.get("dns").list(SipKeys::nameServer));
  }

  /** Every hand-off between loops costs, so a small machine does best with one. */
  private static String usualLoops() {
    return String.valueOf(
        Math.max(1, Math.min(16, Runtime.getRuntime().availableProcessors() / 4)));
  }

  /** A service has one set of timers, and either side may give it. */
  private static Setting either(Setting core, Setting access) {
    if (core.isSet() && access.isSet() && !core.duration().equals(access.duration())) {
      throw access.problem("differs from sip.t1, and both sides share one T1");
    }
    return core.isSet() ? core : access;
  }

  private static ListenerSettings listener(String name, Setting side, int port) {
    boolean facesPhones = name.equals(Service.ACCESS);
    Setting trusted = side.get("trusted");
    return new ListenerSettings(
        name,
        bindable(side.get("listen").or("127.0.0.1:" + port)),
        side.get("advertise").optional(SipKeys::advertised),
        facesPhones && !trusted.isSet() ? address -> true : trusted(trusted),
        facesPhones,
        side.get("tls").optional(SipKeys::tls),
        side.get("max-connections")
            .orElse(ListenerSettings.MAX_CONNECTIONS, most -> most.integer(1, 1_000_000)),
        side.get("group").optional(SipKeys::advertised));
  }

  private static Predicate<InetAddress> trusted(Setting trusted) {
    return AddressRange.anyOf(
        trusted.orElse(
            AddressRange.LOCAL.stream().map(AddressRange::new).toList(),
            all -> all.list(range -> range.as(AddressRange::new))));
  }

  private static ListenerSettings.Tls tls(Setting tls) {
    Setting listen = tls.get("listen");
    Setting certificate = tls.get("certificate");
    Setting key = tls.get("key");
    Setting advertise = tls.get("advertise");
    Setting trust = tls.get("trust");
    boolean identified = listen.isSet() || certificate.isSet() || key.isSet();
    return new ListenerSettings.Tls(
        listen.optional(SipKeys::bindable),
        advertise.optional(SipKeys::advertised),
        identified ? certificate.file() : null,
        identified ? key.file() : null,
        trust.optional(Setting::file));
  }

  private static HostPort advertised(Setting advertise) {
    HostPort address = HostPort.parse(advertise.text());
    if (address == null || address.host().equals("0.0.0.0") || address.host().equals("::")) {
      throw advertise.expected("a host or host:port that others can reach");
    }
    return address;
  }

  private static InetSocketAddress bindable(Setting listen) {
    return resolved(listen, listen.address());
  }

  private static InetSocketAddress nameServer(Setting server) {
    HostPort address = HostPort.parse(server.text());
    if (address == null) {
      throw server.expected("a name server's address, such as 10.0.0.53 or 127.0.0.1:5353");
    }
    return resolved(server, new HostPort(address.host(), address.portOr(53)));
  }

  private static InetSocketAddress resolved(Setting setting, HostPort address) {
    try {
      return new InetSocketAddress(InetAddress.getByName(address.host()), address.port());
    } catch (UnknownHostException e) {
      throw setting.problem("the name " + address.host() + " does not resolve");
    }
  }
}
