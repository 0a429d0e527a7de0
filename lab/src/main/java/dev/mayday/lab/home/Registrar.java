package dev.mayday.lab.home;

import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.ua.UserAgent;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Answers REGISTER (RFC 3261 10.3, with RFC 3327, 3608, 5627 and 7315). */
final class Registrar {
  private static final List<String> UNDERSTOOD = List.of("path", "gruu");

  private final HomeSettings settings;
  private final Authenticator authenticator;
  private final Registrations registrations;
  private final Gruus gruus;
  private final UserAgent agent;

  Registrar(
      HomeSettings settings,
      Authenticator authenticator,
      Registrations registrations,
      Gruus gruus,
      UserAgent agent) {
    this.settings = settings;
    this.authenticator = authenticator;
    this.registrations = registrations;
    this.gruus = gruus;
    this.agent = agent;
  }

  void register(ServerTransaction transaction) {
    transaction.respond(answer(transaction.request()));
  }

  private SipResponse answer(SipRequest request) {
    List<String> unknown = request.values(HeaderName.REQUIRE);
    unknown.removeIf(tag -> UNDERSTOOD.contains(tag.toLowerCase(Locale.ROOT)));
    if (!unknown.isEmpty()) {
      return request.response(420).set(HeaderName.UNSUPPORTED, unknown).build();
    }
    if (request.address(HeaderName.PATH) == null) {
      return request
          .response(421, "Register Through A P-CSCF")
          .add(HeaderName.REQUIRE, "path")
          .build();
    }
    NameAddress to = request.address(HeaderName.TO);
    Subscriber subscriber = to == null ? null : settings.subscribers().find(to.uri());
    if (subscriber == null) {
      return request.response(403, "Unknown Subscriber").build();
    }
    SipResponse refusal = authenticator.refusal(request, subscriber);
    if (refusal == null) {
      refusal = faultOf(request, subscriber);
    }
    if (refusal != null) {
      return refusal;
    }
    if (request.lists(HeaderName.CONTACT, "*")) {
      // A user who clears out old contacts must not cut off a PSAP's way back to one of them.
      registrations.end(subscriber, it -> !it.isEmergency(), Binding.End.UNREGISTERED);
    } else {
      request.addresses(HeaderName.CONTACT).forEach(it -> apply(request, subscriber, it));
    }
    return success(request, subscriber);
  }

  /** Steps 6 and 7, before anything changes: a REGISTER is carried out whole or not at all. */
  private @Nullable SipResponse faultOf(SipRequest request, Subscriber subscriber) {
    List<String> values = request.values(HeaderName.CONTACT);
    if (values.contains("*")) {
      return values.size() == 1 && request.number(HeaderName.EXPIRES) == 0
          ? null
          : request.response(400, "Contact * Must Be Alone, With Expires 0").build();
    }
    long shortest = settings.shortest().toSeconds();
    for (String value : values) {
      NameAddress contact = NameAddress.parse(value);
      if (contact == null || !contact.uri().isSip()) {
        return request.response(400, "Contact Is Not A SIP URI").build();
      }
      long seconds = secondsFor(request, contact);
      if (seconds > 0 && seconds < shortest) {
        return request.response(423).add(HeaderName.MIN_EXPIRES, Long.toString(shortest)).build();
      }
      Binding old = refreshedBy(request, subscriber, contact);
      if (old != null && old.cseq() >= request.cseq().number()) {
        return request.response(500, "CSeq Out Of Order").build();
      }
    }
    return null;
  }

  private long secondsFor(SipRequest request, NameAddress contact) {
    String own = contact.parameters().get("expires");
    long asked = own != null ? Syntax.number(own) : request.number(HeaderName.EXPIRES);
    Duration most =
        Binding.isEmergency(contact.uri()) ? settings.longestEmergency() : settings.longest();
    return asked < 0 ? most.toSeconds() : Math.min(asked, most.toSeconds());
  }

  private @Nullable Binding refreshedBy(SipRequest request, Subscriber user, NameAddress contact) {
    return registrations.of(user).stream()
        .filter(it -> it.isFor(contact) && it.callId().equals(request.callId()))
        .findFirst()
        .orElse(null);
  }

  private void apply(SipRequest request, Subscriber subscriber, NameAddress contact) {
    long seconds = secondsFor(request, contact);
    if (seconds == 0) {
      registrations.end(subscriber, it -> it.isFor(contact), Binding.End.UNREGISTERED);
      return;
    }
    Binding old = refreshedBy(request, subscriber, contact);
    boolean stays = old != null && old.contact().uri().equals(contact.uri());
    Parameters kept = contact.parameters().without("expires");
    Binding binding =
        new Binding(
            old != null && stays ? old.id() : Identifiers.nextLong(),
            contact.with(kept.without("pub-gruu").without("temp-gruu")),
            request.values(HeaderName.PATH),
            request.callId(),
            old != null && stays ? old.firstCseq() : request.cseq().number(),
            request.cseq().number(),
            System.currentTimeMillis() + seconds * 1000,
            kept.has(Binding.INSTANCE) && supportsGruus(request));
    registrations.bind(subscriber, binding, agent.stack().scheduler());
  }

  private static boolean supportsGruus(SipRequest request) {
    return request.lists(HeaderName.SUPPORTED, "gruu") || request.lists(HeaderName.REQUIRE, "gruu");
  }

  /** Step 8. The two kinds of registration do not see each other's contacts. */
  private SipResponse success(SipRequest request, Subscriber subscriber) {
    List<NameAddress> asked = request.addresses(HeaderName.CONTACT);
    boolean emergency = asked.stream().anyMatch(it -> Binding.isEmergency(it.uri()));
    Editor<SipResponse> response = request.response(200).copy(HeaderName.PATH, request);
    for (Binding binding : registrations.of(subscriber)) {
      if (binding.isEmergency() == emergency || asked.stream().anyMatch(binding::isFor)) {
        response.add(HeaderName.CONTACT, listed(subscriber, binding, supportsGruus(request)));
      }
    }
    List<String> identities = subscriber.identities().stream().map(Object::toString).toList();
    response.add(HeaderName.P_ASSOCIATED_URI, String.join(", ", identities));
    if (!emergency) {
      response.add(HeaderName.SERVICE_ROUTE, Sessions.serviceRoute(agent.listener()));
    }
    return response.build();
  }

  private String listed(Subscriber subscriber, Binding binding, boolean withGruus) {
    Parameters parameters =
        binding.contact().parameters().with("expires", Long.toString(binding.secondsLeft()));
    if (withGruus && binding.hasGruus()) {
      Uri lasting = Gruus.publicOf(subscriber.identity().uri(), binding);
      parameters =
          parameters
              .with("pub-gruu", Syntax.quote(lasting.toString()))
              .with("temp-gruu", Syntax.quote(gruus.temporaryOf(subscriber, binding).toString()));
    }
    return binding.contact().with(parameters).toString();
  }
}
