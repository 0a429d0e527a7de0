package dev.mayday.ecscf;

import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.ims.Privacy;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.transaction.Priority;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Flow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sorts the requests of one loop: emergencies, those within a dialog, and subscriptions. */
final class Requests implements RequestHandler {
  /** Security agreement ends at the P-CSCF, and one that leaves the tag must not cost a call. */
  private static final List<String> EXTENSIONS = List.of(Privacy.OPTION_TAG, "sec-agree");

  private final EmergencyIdentifiers identifiers;
  private final Proxy proxy;
  private final EmergencyRouting routing;
  private final InDialogRequests dialogs;
  private final DialogSubscriptions subscriptions;

  Requests(Ecscf ecscf, Proxy proxy) {
    SipStack stack = proxy.stack();
    Lrfs lrfs = new Lrfs(ecscf, stack);
    identifiers = ecscf.settings().identifiers();
    this.proxy = proxy;
    routing = new EmergencyRouting(ecscf, stack, lrfs);
    dialogs = new InDialogRequests(ecscf, proxy);
    subscriptions = new DialogSubscriptions(ecscf.calls(), stack, lrfs);
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    if (request.isInDialog()) {
      carryOn(transaction);
      return;
    }
    ServiceUrn service = serviceOf(request);
    if (service != null) {
      route(transaction, service);
    } else if (request.is(Method.SUBSCRIBE)) {
      subscriptions.subscribe(transaction);
    } else {
      transaction.reject(request.response(403, "Not An Emergency").build());
    }
  }

  private void carryOn(ServerTransaction transaction) {
    if (dialogs.forward(transaction)) {
      return;
    }
    if (transaction.request().is(Method.SUBSCRIBE)) {
      subscriptions.refresh(transaction);
    } else {
      transaction.reject(transaction.request().response(403, "No Valid Route Token").build());
    }
  }

  private void route(ServerTransaction transaction, ServiceUrn service) {
    SipResponse badExtension = Proxy.badExtension(transaction.request(), EXTENSIONS);
    if (badExtension != null) {
      transaction.reject(badExtension);
      return;
    }
    Forwarding forwarding = proxy.accept(transaction);
    if (forwarding != null) {
      routing.route(forwarding, service);
    }
  }

  @Override
  public void onAck(SipRequest ack, Flow flow) {
    dialogs.forwardAck(ack, flow);
  }

  @Override
  public void onDrain() {
    subscriptions.handOver();
  }

  @Override
  public Priority priorityOf(SipRequest request) {
    if (serviceOf(request) != null) {
      return Priority.EMERGENCY;
    }
    return subscriptions.isUrgent(request) ? Priority.IN_PROGRESS : Priority.ORDINARY;
  }

  private @Nullable ServiceUrn serviceOf(SipRequest request) {
    return request.is(Method.REGISTER) ? null : identifiers.serviceOf(request.uri());
  }
}
