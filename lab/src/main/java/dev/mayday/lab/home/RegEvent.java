package dev.mayday.lab.home;

import static java.util.Objects.requireNonNull;

import dev.mayday.lab.home.Registrations.State;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.location.XmlWriter;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.sip.ua.Notifier;
import dev.mayday.sip.ua.UserAgent;
import io.vertx.core.Promise;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The notifier of the reg event (RFC 3680), with GRUUs (RFC 5628). Every document has the full
 * state. Emergency registrations are not in it: nobody subscribes to those (TS 24.229 5.2.10.1).
 */
final class RegEvent {
  private static final String MEDIA_TYPE = "application/reginfo+xml";

  /** A little over the 600,000 s for which phones ask to be registered. */
  private static final long LONGEST_SECONDS = 700_000;

  private final Subscribers subscribers;
  private final Registrations registrations;
  private final Gruus gruus;
  private final UserAgent agent;

  RegEvent(Subscribers subscribers, Registrations registrations, Gruus gruus, UserAgent agent) {
    this.subscribers = subscribers;
    this.registrations = registrations;
    this.gruus = gruus;
    this.agent = agent;
  }

  static boolean isAskedBy(SipRequest request) {
    String event = request.is(Method.SUBSCRIBE) ? request.header(HeaderName.EVENT) : null;
    return event != null && Parameters.before(event).equals("reg");
  }

  void subscribe(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    Subscriber subscriber = subscribers.find(request.uri());
    if (subscriber == null) {
      transaction.respond(404);
    } else if (ordinary(registrations.of(subscriber)).isEmpty()) {
      transaction.respond(480);
    } else if (!mayWatch(request, subscriber)) {
      transaction.respond(403);
    } else {
      accept(transaction, subscriber);
    }
  }

  /** The user may, and so may a proxy on the Path of one of the user's contacts. */
  private boolean mayWatch(SipRequest request, Subscriber subscriber) {
    List<HostPort> proxies =
        registrations.of(subscriber).stream()
            .flatMap(binding -> binding.path().stream())
            .map(NameAddress::parse)
            .filter(Objects::nonNull)
            .map(proxy -> proxy.uri().hostPort())
            .filter(Objects::nonNull)
            .toList();
    return request.addresses(HeaderName.P_ASSERTED_IDENTITY).stream()
        .map(NameAddress::uri)
        .anyMatch(
            asserted ->
                subscriber.equals(subscribers.find(asserted))
                    || proxies.stream().anyMatch(proxy -> proxy.equals(asserted.hostPort())));
  }

  private void accept(ServerTransaction transaction, Subscriber subscriber) {
    String contact = "<" + agent.listener().uri("", Protocol.UDP) + ">";
    Promise<Notifier> accepted = Promise.promise();
    // Watching begins before the first document is written, so that no change falls between them.
    Runnable unwatch =
        registrations.watch(
            subscriber,
            state ->
                agent
                    .stack()
                    .scheduler()
                    .execute(() -> accepted.future().onSuccess(it -> tell(it, state))));
    Notifier notifier =
        Notifier.accept(
            agent,
            transaction,
            new Notifier.Terms(contact, MEDIA_TYPE, LONGEST_SECONDS),
            version ->
                write(new State(subscriber, registrations.of(subscriber), Map.of()), version));
    notifier.ended().onComplete(ended -> unwatch.run());
    accepted.complete(notifier);
  }

  private void tell(Notifier notifier, State state) {
    if (ordinary(state.bindings()).isEmpty()) {
      notifier.terminate("noresource", version -> write(state, version));
    } else {
      notifier.publish(version -> write(state, version));
    }
  }

  private static List<Binding> ordinary(List<Binding> bindings) {
    return bindings.stream().filter(binding -> !binding.isEmergency()).toList();
  }

  private byte[] write(State state, long version) {
    XmlWriter xml =
        new XmlWriter()
            .start("reginfo")
            .attribute("xmlns", "urn:ietf:params:xml:ns:reginfo")
            .attribute("xmlns:gr", "urn:ietf:params:xml:ns:gruuinfo")
            .attribute("version", Long.toString(version))
            .attribute("state", "full");
    List<Binding> active = ordinary(state.bindings());
    for (NameAddress identity : state.subscriber().identities()) {
      Uri uri = identity.uri();
      xml.start("registration")
          .attribute("aor", uri.toString())
          .attribute("id", uri.scheme())
          .attribute("state", active.isEmpty() ? "terminated" : "active");
      for (Binding binding : active) {
        // The tel URI is registered implicitly, which is what "created" says.
        String made = uri.isSip() ? "registered" : "created";
        boolean refreshed = binding.cseq() != binding.firstCseq();
        startContact(xml, uri, binding, "active", refreshed ? "refreshed" : made)
            .attribute("expires", Long.toString(binding.secondsLeft()))
            .element("uri", binding.contact().uri().toString());
        if (binding.hasGruus() && uri.isSip()) {
          writeGruus(xml, state.subscriber(), binding);
        }
        xml.end();
      }
      for (Binding binding : ordinary(List.copyOf(state.ended().keySet()))) {
        String event = requireNonNull(state.ended().get(binding)).label();
        startContact(xml, uri, binding, "terminated", event)
            .element("uri", binding.contact().uri().toString())
            .end();
      }
      xml.end();
    }
    return xml.toBytes();
  }

  private static XmlWriter startContact(
      XmlWriter xml, Uri identity, Binding binding, String state, String event) {
    return xml.start("contact")
        .attribute("id", identity.scheme() + "-" + Long.toHexString(binding.id()))
        .attribute("state", state)
        .attribute("event", event)
        .attribute("callid", binding.callId())
        .attribute("cseq", Long.toString(binding.cseq()));
  }

  private void writeGruus(XmlWriter xml, Subscriber subscriber, Binding binding) {
    xml.start("unknown-param")
        .attribute("name", Binding.INSTANCE)
        .text("\"<" + binding.instance() + ">\"")
        .end()
        .start("gr:pub-gruu")
        .attribute("uri", Gruus.publicOf(subscriber.identity().uri(), binding).toString())
        .end()
        .start("gr:temp-gruu")
        .attribute("uri", gruus.temporaryOf(subscriber, binding).toString())
        .attribute("first-cseq", Long.toString(binding.firstCseq()))
        .end();
  }
}
