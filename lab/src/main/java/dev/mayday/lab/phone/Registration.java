package dev.mayday.lab.phone;

import static java.util.Objects.requireNonNullElse;

import dev.mayday.ims.Imei;
import dev.mayday.lab.subscriber.Digest;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.message.CSeq;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.Delivery;
import dev.mayday.sip.transaction.SipStack;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Scheduler;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One binding of a phone, ordinary or for emergency, from its first REGISTER to its last (RFC 3261
 * 10.2). Use it on the phone's loop. Its futures never fail.
 */
final class Registration {
  /** What IMS phones ask for. The network grants less. */
  private static final long USUAL_SECONDS = 600_000;

  /** A challenge, a 423 and a stale nonce may follow each other; more than that is a loop. */
  private static final int MOST_REQUESTS = 5;

  private final Phone phone;
  private final Subscriber subscriber;
  private final Imei imei;
  private final Uri contact;
  private final Uri registrar;
  private final String callId = Identifiers.token();
  private final String tag = Identifiers.tag();
  private long cseq;
  private Future<?> lastExchange = Future.succeededFuture();
  private Scheduler.Timer refresh = Scheduler.Timer.NONE;
  private Promise<Void> granted = Promise.promise();
  private @Nullable RegisteredUser user;
  private @Nullable Flow flow;

  Registration(Phone phone, Subscriber subscriber, Imei imei, boolean emergency) {
    this.phone = phone;
    this.subscriber = subscriber;
    this.imei = imei;
    Uri address = phone.address();
    Uri own = Uri.of("sip:" + subscriber.user() + "@" + address.hostPort() + address.parameters());
    contact = emergency ? own.withFlag("sos") : own;
    registrar = Uri.of("sip:" + subscriber.domain());
  }

  /** Null while it is not registered. */
  @Nullable RegisteredUser user() {
    return user;
  }

  Future<Answer> register() {
    return inTurn(() -> exchange(USUAL_SECONDS));
  }

  /** Registers unless that is done, or has been done by the time its turn comes. */
  Future<Void> ensure(Consumer<Answer> ifSent) {
    return user != null
        ? Future.succeededFuture()
        : inTurn(
            () ->
                user != null
                    ? Future.succeededFuture()
                    : exchange(USUAL_SECONDS).onSuccess(ifSent::accept).mapEmpty());
  }

  /** False if the network did not confirm it. */
  Future<Boolean> remove() {
    return inTurn(
        () -> user == null ? Future.succeededFuture(true) : exchange(0).map(Answer::isSuccess));
  }

  /** RFC 3261 10.2: no new REGISTER before the last has had its final response. */
  private <T> Future<T> inTurn(Supplier<Future<T>> work) {
    Future<T> next = lastExchange.compose(done -> work.get());
    lastExchange = next;
    return next;
  }

  private Future<Answer> exchange(long seconds) {
    long began = System.nanoTime();
    return attempt(seconds, null, MOST_REQUESTS)
        .map(
            response -> {
              settle(response, seconds);
              return new Answer(response, Duration.ofNanos(System.nanoTime() - began));
            });
  }

  private Future<SipResponse> attempt(long seconds, @Nullable Header credentials, int left) {
    return send(request(seconds, credentials))
        .compose(
            response -> {
              long least = response.status() == 423 ? response.number(HeaderName.MIN_EXPIRES) : -1;
              Header answer = answerTo(response, credentials != null);
              return left > 1 && (answer != null || (seconds > 0 && least > seconds))
                  ? attempt(Math.max(seconds, least), answer, left - 1)
                  : Future.succeededFuture(response);
            });
  }

  /**
   * RFC 8760 2.4: the topmost challenge that the phone supports. Null where that would not help.
   */
  private @Nullable Header answerTo(SipResponse response, boolean hasAnswered) {
    if (response.status() != 401 && response.status() != 407) {
      return null;
    }
    boolean isProxy = response.status() == 407;
    HeaderName asks = isProxy ? HeaderName.PROXY_AUTHENTICATE : HeaderName.WWW_AUTHENTICATE;
    HeaderName answers = isProxy ? HeaderName.PROXY_AUTHORIZATION : HeaderName.AUTHORIZATION;
    return Digest.in(response, asks).stream()
        .filter(Digest::isSupported)
        .filter(challenge -> !hasAnswered || challenge.get("stale").equalsIgnoreCase("true"))
        .findFirst()
        .map(
            it ->
                it.answer(subscriber.address(), subscriber.password(), Method.REGISTER, registrar))
        .map(value -> Header.of(answers, value))
        .orElse(null);
  }

  private SipRequest request(long seconds, @Nullable Header credentials) {
    Editor<SipRequest> request =
        SipRequest.of(Method.REGISTER, registrar)
            .add(HeaderName.FROM, subscriber.identity() + ";tag=" + tag)
            .add(HeaderName.TO, subscriber.identity().toString())
            .add(HeaderName.CALL_ID, callId)
            .add(HeaderName.CSEQ, new CSeq(++cseq, Method.REGISTER).toString())
            .add(HeaderName.CONTACT, "<" + contact + ">" + RegisteredUser.instanceOf(imei))
            .add(HeaderName.EXPIRES, Long.toString(seconds))
            .add(HeaderName.SUPPORTED, "path, gruu");
    return (credentials == null ? request : request.add(credentials)).build();
  }

  /** An emergency call may be waiting, so a silent home network gets half the usual time. */
  private Future<SipResponse> send(SipRequest request) {
    SipStack stack = phone.agent().stack();
    Promise<SipResponse> response = Promise.promise();
    Scheduler.Timer patience =
        phone
            .scheduler()
            .schedule(
                stack.timers().timeout() / 2,
                () -> response.tryComplete(request.response(408).build()));
    Delivery delivery = new Delivery(stack, request);
    delivery
        .to(List.of(phone.agent().nextHop(request)))
        .onSuccess(
            last -> {
              patience.cancel();
              flow = delivery.flow();
              response.tryComplete(last);
            });
    return response.future();
  }

  private void settle(SipResponse response, long asked) {
    refresh.cancel();
    granted.tryComplete();
    user = null;
    if (!response.isSuccess() || asked == 0) {
      return;
    }
    Parameters listed = listedIn(response);
    user = RegisteredUser.of(subscriber.identity(), imei, listed, response);
    granted = Promise.promise();
    phone.keepAlives().hold(response, flow, granted.future());
    long seconds = Syntax.number(requireNonNullElse(listed.get("expires"), ""));
    seconds = seconds > 0 ? seconds : response.number(HeaderName.EXPIRES);
    seconds = seconds > 0 ? seconds : asked;
    // 600 s before the end, or at half time where that is later.
    long millis = Math.max(seconds * 500, (seconds - 600) * 1000);
    refresh = phone.scheduler().schedule(millis, this::refresh);
  }

  /** The removal may be under way, and must stay the last word. */
  private void refresh() {
    inTurn(() -> user == null ? Future.succeededFuture() : exchange(USUAL_SECONDS));
  }

  /** The parameters that the registrar gives this phone's contact. */
  private Parameters listedIn(SipResponse ok) {
    return ok.addresses(HeaderName.CONTACT).stream()
        .filter(it -> RegisteredUser.isSame(it.uri(), contact))
        .filter(it -> it.uri().parameters().has("sos") == contact.parameters().has("sos"))
        .map(NameAddress::parameters)
        .findFirst()
        .orElse(Parameters.NONE);
  }
}
