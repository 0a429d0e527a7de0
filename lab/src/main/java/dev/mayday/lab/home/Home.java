package dev.mayday.lab.home;

import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.transaction.Priority;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.ua.UserAgent;
import java.util.function.Function;

/** Starts the home network simulator. */
public final class Home {
  public static final Role<HomeSettings> ROLE =
      new Role<>("home", new Role.Ports(5100, 9200), HomeSettings::read, Home::start);

  private Home() {}

  private static Function<SipStack, RequestHandler> start(Service service, HomeSettings settings) {
    Subscribers subscribers = settings.subscribers();
    Registrations registrations = new Registrations();
    Authenticator authenticator = new Authenticator(System::currentTimeMillis);
    Listener listener = service.listener(Service.CORE);
    Gruus gruus = new Gruus();
    service.gauge("mayday.home.registrations", "Contacts that are bound", registrations::size);
    new HomeRoutes(subscribers, registrations).addTo(service.http());
    return stack -> {
      UserAgent agent = new UserAgent(stack, listener);
      Proxy proxy = service.proxyOn(stack);
      return new Dispatcher(
          agent,
          new Registrar(settings, authenticator, registrations, gruus, agent),
          new RegEvent(subscribers, registrations, gruus, agent),
          new Sessions(subscribers, registrations, gruus, proxy));
    };
  }

  private record Dispatcher(
      UserAgent agent, Registrar registrar, RegEvent regEvent, Sessions sessions)
      implements RequestHandler {

    @Override
    public void onRequest(ServerTransaction transaction) {
      SipRequest request = transaction.request();
      if (request.is(Method.REGISTER)) {
        registrar.register(transaction);
      } else if (request.isInDialog()) {
        if (!agent.dispatch(transaction)) {
          sessions.forwardInDialog(transaction);
        }
      } else if (RegEvent.isAskedBy(request)) {
        regEvent.subscribe(transaction);
      } else {
        sessions.forward(transaction);
      }
    }

    @Override
    public void onAck(SipRequest ack, Flow flow) {
      sessions.forwardAck(ack, flow);
    }

    /** An emergency registration is the first step of an emergency call. */
    @Override
    public Priority priorityOf(SipRequest request) {
      NameAddress contact =
          request.is(Method.REGISTER) ? request.address(HeaderName.CONTACT) : null;
      return (contact != null && Binding.isEmergency(contact.uri())) || Sessions.isCallback(request)
          ? Priority.EMERGENCY
          : Priority.ORDINARY;
    }
  }
}
