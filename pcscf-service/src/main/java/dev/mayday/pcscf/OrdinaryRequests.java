package dev.mayday.pcscf;

import dev.mayday.ims.ChargingVector;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.proxy.Forwarding;
import dev.mayday.sip.proxy.Proxy;
import dev.mayday.sip.proxy.Target;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.NextHop;
import dev.mayday.sip.transport.Protocol;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Initial requests between registered phones and their home networks (TS 24.229 5.2.6). */
final class OrdinaryRequests {
  /** What a phone or a home network may demand of this proxy. */
  static final List<String> UNDERSTOOD = List.of("sec-agree", "path", "privacy");

  private final Node node;
  private final Proxy proxy;
  private final Responses responses;

  OrdinaryRequests(Node node, Proxy proxy, Responses responses) {
    this.node = node;
    this.proxy = proxy;
    this.responses = responses;
  }

  /** 5.2.6.3.3: along the Service-Route, whatever Route the phone gave. */
  void fromPhone(ServerTransaction transaction) {
    Association association = Association.of(transaction.request(), transaction.flow());
    find(
        transaction,
        association,
        bindings -> {
          Caller caller = Caller.of(transaction.request(), false, association, bindings);
          Registration registration = caller.registration();
          Uri home =
              registration == null
                  ? null
                  : node.settings().homeNetworks().get(registration.domain());
          if (registration == null || home == null) {
            Forbidden.UNREGISTERED.answer(transaction, node.metrics());
          } else if (registration.isEmergency()) { // 5.2.10.3
            Forbidden.EMERGENCY_ONLY.answer(transaction, node.metrics());
          } else {
            forward(transaction, each -> toHome(each, caller, registration.serviceRoute(), home));
          }
        });
  }

  private Target toHome(Forwarding forwarding, Caller caller, List<String> serviceRoute, Uri home) {
    SipRequest request =
        caller
            .vouchFor(forwarding.request())
            .addAll(HeaderName.ROUTE, serviceRoute)
            .add(HeaderName.P_CHARGING_VECTOR, ChargingVector.create().toString())
            .build();
    NameAddress first = request.address(HeaderName.ROUTE);
    Flow flow = forwarding.transaction().flow();
    return new Onward(
        new NextHop.Named(node.core(), first == null ? home : first.uri()),
        () -> request,
        responses.toSenderOf(request),
        DialogNote.of(false, flow.protocol(), flow.remote()));
  }

  /** 5.2.6.4.3: the Route is our Path, which names the phone. A PSAP's callback comes this way. */
  void toPhone(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    NameAddress path = request.address(HeaderName.ROUTE);
    Association association = path == null ? null : Association.namedBy(path.uri());
    if (association == null) {
      Forbidden.INVALID_ROUTE.answer(transaction, node.metrics());
      return;
    }
    find(
        transaction,
        association,
        bindings -> {
          Registration registration = bindings.reachedAt(request.uri());
          NextHop.OverFlow flow = registration == null ? null : node.flowOf(registration);
          if (registration == null || flow == null || isTakenOver(flow, association)) {
            transaction.respond(480);
          } else {
            forward(transaction, each -> overFlow(each.request(), registration, flow));
          }
        });
  }

  /** Another TLS connection from the same address and port is another phone. */
  private static boolean isTakenOver(NextHop.OverFlow flow, Association association) {
    if (flow.protocol() != Protocol.TLS) {
      return false;
    }
    Flow connection = flow.listener().flowTo(Protocol.TLS, flow.remote());
    return connection != null && !Association.of(connection).equals(association);
  }

  private static Target overFlow(
      SipRequest request, Registration registration, NextHop.OverFlow flow) {
    List<String> called =
        registration.identities().asserted(request.addresses(HeaderName.P_CALLED_PARTY_ID));
    return new Onward(
        flow,
        () -> TrustBoundary.toPhone(request).remove(HeaderName.ROUTE).build(),
        asserting(called, request.header(HeaderName.P_CHARGING_VECTOR)),
        DialogNote.of(false, flow.protocol(), flow.remote()));
  }

  /** 5.2.6.4.4: the network, not the phone, says who answered, under the request's own vector. */
  private static UnaryOperator<SipResponse> asserting(
      List<String> identities, @Nullable String vector) {
    return response -> {
      Editor<SipResponse> editor =
          TrustBoundary.fromPhone(response).remove(HeaderName.P_PREFERRED_IDENTITY);
      if (vector != null) {
        editor.add(HeaderName.P_CHARGING_VECTOR, vector);
      }
      return response.status() < 300
          ? editor.addAll(HeaderName.P_ASSERTED_IDENTITY, identities).build()
          : editor.build();
    };
  }

  private void find(ServerTransaction transaction, Association phone, Consumer<Bindings> then) {
    proxy
        .stack()
        .scheduler()
        .adopt(node.registrations().find(phone))
        .onSuccess(then::accept)
        .onFailure(
            storeDown ->
                transaction.respond(
                    transaction
                        .request()
                        .response(500, "Registrations Unavailable")
                        .add(HeaderName.RETRY_AFTER, "5")
                        .build()));
  }

  private void forward(ServerTransaction transaction, Function<Forwarding, Target> target) {
    SipResponse badExtension = Proxy.badExtension(transaction.request(), UNDERSTOOD);
    if (badExtension != null) {
      transaction.reject(badExtension);
      return;
    }
    Forwarding forwarding = proxy.accept(transaction);
    if (forwarding != null) {
      transaction.trying();
      node.calls().follow(forwarding, proxy.forward(forwarding, target.apply(forwarding)), null);
    }
  }
}
