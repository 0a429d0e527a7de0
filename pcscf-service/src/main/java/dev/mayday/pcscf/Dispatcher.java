package dev.mayday.pcscf;

import dev.mayday.ims.PsapCallback;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.transaction.Priority;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Flow;
import org.jspecify.annotations.Nullable;

/** Gives each request on one loop to the clause of TS 24.229 that deals with it. */
final class Dispatcher implements RequestHandler {
  private final Node node;
  private final RegEvent regEvent;
  private final RegisterRequests registering;
  private final EmergencyRequests emergencies;
  private final OrdinaryRequests ordinary;
  private final SubsequentRequests subsequent;

  Dispatcher(Node node, SipStack stack) {
    Proxy proxy = node.service().proxyOn(stack);
    Responses responses = new Responses(node.settings().keepAlive());
    this.node = node;
    regEvent = new RegEvent(node, stack);
    registering = new RegisterRequests(node, proxy, responses, regEvent);
    emergencies = new EmergencyRequests(node, proxy, responses);
    ordinary = new OrdinaryRequests(node, proxy, responses);
    subsequent = new SubsequentRequests(node, proxy, responses);
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    Flow flow = transaction.flow();
    boolean fromPhone = flow.listener().facesPhones();
    // The stack takes a REGISTER with a To tag for part of a dialog, and lets it in from anywhere.
    if (fromPhone
        && request.is(Method.REGISTER)
        && flow.listener().trusts(flow.remote().getAddress())) {
      registering.forward(transaction);
    } else if (!fromPhone && regEvent.isNotification(request)) {
      regEvent.notified(transaction);
    } else if (request.isInDialog()) {
      subsequent.forward(transaction);
    } else if (!fromPhone) {
      ordinary.toPhone(transaction);
    } else {
      ServiceUrn service = serviceOf(request);
      if (service != null) {
        emergencies.route(transaction, service);
      } else {
        ordinary.fromPhone(transaction);
      }
    }
  }

  @Override
  public void onAck(SipRequest ack, Flow flow) {
    subsequent.forwardAck(ack, flow);
  }

  /** 4.1. An emergency registration and a PSAP's callback are emergency work too. */
  @Override
  public Priority priorityOf(SipRequest request) {
    boolean urgent =
        request.is(Method.REGISTER)
            ? registersForEmergency(request)
            : serviceOf(request) != null || PsapCallback.isClaimedBy(request);
    return urgent ? Priority.EMERGENCY : Priority.ORDINARY;
  }

  @Override
  public @Nullable SipResponse refusal(SipRequest request, Flow flow) {
    ServiceUrn service = request.is(Method.REGISTER) ? null : serviceOf(request);
    return service != null && flow.listener().facesPhones()
        ? emergencies.turnAway(request, flow, service)
        : RequestHandler.super.refusal(request, flow);
  }

  /** 5.2.10.2: the Request-URI alone decides, whatever the Route. */
  private @Nullable ServiceUrn serviceOf(SipRequest request) {
    return node.settings().emergency().identifiers().serviceOf(request.uri());
  }

  private static boolean registersForEmergency(SipRequest register) {
    NameAddress contact = register.address(HeaderName.CONTACT);
    return contact != null && Registration.isEmergency(contact.uri());
  }
}
