package dev.mayday.lab.phone;

import dev.mayday.lab.media.Sdp;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.service.StartException;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.SipNode;
import dev.mayday.sip.transaction.SipObserver;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.ListenerSettings;
import dev.mayday.sip.transport.Scheduler;
import dev.mayday.sip.ua.UserAgent;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * One user agent on one event loop, with one flow to its P-CSCF, which carries any number of calls.
 * Any thread may use it.
 */
public final class Phone {
  private static final String LISTENER = "phone";

  private final SipNode node;
  private final UserAgent agent;
  private final Uri address;
  private final Requests requests;
  private final KeepAlives keepAlives;
  private final Incoming incoming;

  private Phone(SipNode node, PhoneSettings settings) {
    SipStack stack = node.stacks().get(0);
    Listener listener = stack.listener(LISTENER);
    Sdp sdp = Sdp.mute(listener.advertised(settings.transport()).host());
    stack.offerKeepAlives();
    this.node = node;
    agent = new UserAgent(stack, listener, settings.route());
    address = listener.uri("", settings.transport());
    requests = new Requests(address, settings.route(), sdp);
    keepAlives = new KeepAlives(stack.scheduler());
    incoming = new Incoming(agent, "<" + address + ">", sdp);
  }

  /** Takes a free port. It fails with a {@link StartException} for what the user must mend. */
  public static Future<Phone> start(Vertx vertx, PhoneSettings settings) {
    return vertx
        .executeBlocking(() -> addressTowards(settings.pcscf()), false)
        .compose(local -> SipNode.bind(vertx, nodeAt(local, settings), SipObserver.NONE))
        .compose(
            node -> {
              Phone phone = new Phone(node, settings);
              return node.serve(stack -> phone.incoming).map(phone);
            })
        .recover(
            cause ->
                Future.failedFuture(new StartException(String.valueOf(cause.getMessage()), cause)));
  }

  /** Connecting a datagram socket sends nothing, and shows which address the system would use. */
  private static InetAddress addressTowards(HostPort pcscf) throws IOException {
    try (DatagramSocket probe = new DatagramSocket()) {
      probe.connect(new InetSocketAddress(InetAddress.getByName(pcscf.host()), 5060));
      return probe.getLocalAddress();
    } catch (UnknownHostException e) {
      throw new IOException("The P-CSCF's name " + pcscf.host() + " does not resolve", e);
    } catch (IOException e) {
      throw new IOException("No route to the P-CSCF at " + pcscf + ": " + e.getMessage(), e);
    }
  }

  private static SipNode.Settings nodeAt(InetAddress local, PhoneSettings settings) {
    ListenerSettings listener = ListenerSettings.open(LISTENER, new InetSocketAddress(local, 0));
    if (settings.trust() != null) {
      listener = listener.with(new ListenerSettings.Tls(null, null, null, null, settings.trust()));
    }
    return new SipNode.Settings(List.of(listener), settings.t1(), 1, List.of());
  }

  public Call call(Dialling dialling) {
    Call call = new Call(this, dialling);
    scheduler().execute(call::start);
    return call;
  }

  /** Sends a text on its own (RFC 3428). It never fails. */
  public Future<Answer> message(Dialling dialling, String text) {
    return onLoop(
        () -> {
          long began = System.nanoTime();
          return agent
              .send(requests.message(dialling, Identifiers.token(), text))
              .map(response -> new Answer(response, Duration.ofNanos(System.nanoTime() - began)));
        });
  }

  /** From now on the phone takes calls and messages, and tells of each. Until then they get 480. */
  public void answerIncoming(Consumer<SipRequest> listener) {
    incoming.tell(listener);
  }

  /** Answers the next call, and gives it once it is up. */
  public Future<IncomingCall> nextIncomingCall() {
    Promise<IncomingCall> next = Promise.promise();
    incoming.onCall((invite, dialog) -> next.tryComplete(new IncomingCall(this, invite, dialog)));
    return next.future();
  }

  /** A subscriber on this phone, who is not registered yet. */
  public Line line(Subscriber subscriber) {
    return new Line(this, subscriber);
  }

  /** The phone's loop, for work that should run beside its calls. */
  public Scheduler scheduler() {
    return agent.stack().scheduler();
  }

  /** Where the phone is reached. */
  public Uri address() {
    return address;
  }

  /** Frees the port, and says nothing to the calls that are still up. */
  public Future<Void> close() {
    return node.close();
  }

  <T> Future<T> onLoop(Supplier<Future<T>> work) {
    Promise<T> done = Promise.promise();
    scheduler().execute(() -> Future.succeededFuture().compose(go -> work.get()).onComplete(done));
    return done.future();
  }

  UserAgent agent() {
    return agent;
  }

  Requests requests() {
    return requests;
  }

  KeepAlives keepAlives() {
    return keepAlives;
  }
}
