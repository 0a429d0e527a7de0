package dev.mayday.lab.psap;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.mayday.lab.media.RtpEcho;
import dev.mayday.lab.media.Sdp;
import dev.mayday.lab.psap.CallTaker.Room;
import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.sip.ua.UserAgent;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** Starts the PSAP simulator. */
public final class Psap {
  public static final Role<PsapSettings> ROLE =
      new Role<>("psap", new Role.Ports(5090, 9190), PsapSettings::read, Psap::start);

  private Psap() {}

  private static Function<SipStack, RequestHandler> start(Service service, PsapSettings settings) {
    AtomicInteger calls = new AtomicInteger();
    Sdp sdp = Sdp.at(startEcho(service, settings, calls));
    Room room =
        new Room(settings, new Directory(settings), new Journal(settings.logsCalls()), sdp, calls);
    Map<SipStack, CallTaker> takers = new ConcurrentHashMap<>();
    service.gauge("mayday.psap.calls.active", "Answered calls that are up", calls::get);
    new PsapRoutes(room, service.node(), stack -> requireNonNull(takers.get(stack)))
        .addTo(service.http());
    return stack -> {
      Locator locator =
          new Locator(service.vertx(), settings.lookups(), stack.scheduler(), room.journal());
      CallTaker taker =
          new CallTaker(room, new UserAgent(stack, stack.listener(Service.CORE)), locator);
      takers.put(stack, taker);
      return taker;
    };
  }

  /** Gives the address that SDP names. */
  private static HostPort startEcho(Service service, PsapSettings settings, AtomicInteger calls) {
    Listener sip = service.listener(Service.CORE);
    HostPort beside = new HostPort(HostPort.of(sip.bound(Protocol.UDP)).host(), 0);
    HostPort listen = requireNonNullElse(settings.rtp(), beside);
    int port = RtpEcho.listen(service.vertx(), listen, () -> calls.get() > 0).await();
    return new HostPort(
        requireNonNullElse(settings.rtpHost(), sip.advertised(Protocol.UDP).host()), port);
  }
}
