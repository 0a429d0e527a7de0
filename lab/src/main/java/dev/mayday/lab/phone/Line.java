package dev.mayday.lab.phone;

import dev.mayday.ims.Imei;
import dev.mayday.lab.subscriber.Subscriber;
import io.vertx.core.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A subscriber on a phone: its registrations, and calls that make the one they need (TS 24.229
 * 5.1.6.8). Any thread may use it. Its futures never fail, and steps are told on the phone's loop.
 */
public final class Line {
  private final Phone phone;
  private final Imei imei;
  private final Registration ordinary;
  private final Registration emergency;

  Line(Phone phone, Subscriber subscriber) {
    this.phone = phone;
    // Each line is a device of its own, or two calls as one user would displace each other.
    int serial = 1_000_000 + ThreadLocalRandom.current().nextInt(1_000_000);
    imei =
        new Imei(
            Unregistered.USUAL.imei().digits().substring(0, 8)
                + Integer.toString(serial).substring(1)
                + "0");
    ordinary = new Registration(phone, subscriber, imei, false);
    emergency = new Registration(phone, subscriber, imei, true);
  }

  /** Makes or refreshes the ordinary registration, which then refreshes itself. */
  public Future<Answer> register() {
    return phone.onLoop(ordinary::register);
  }

  /** The same for the emergency registration, over which emergency calls then go. */
  public Future<Answer> registerForEmergency() {
    return phone.onLoop(emergency::register);
  }

  /** Removes both registrations. False if the network did not confirm it. */
  public Future<Boolean> deregister() {
    return phone.onLoop(
        () -> emergency.remove().compose(first -> ordinary.remove().map(then -> first && then)));
  }

  /** Calls as this user. Gives the last call that was placed, once that has its final response. */
  public Future<Call> call(Dialling dialling, Consumer<Step> steps) {
    Function<Dialling, Future<Call>> place =
        as -> {
          Call call = phone.call(as);
          steps.accept(new Step.Placed(call));
          return call.answer().map(call);
        };
    return phone.onLoop(() -> reach(dialling, steps, place, call -> call.answer().result()));
  }

  /** The same for a text. */
  public Future<Answer> message(Dialling dialling, String text, Consumer<Step> steps) {
    return phone.onLoop(() -> reach(dialling, steps, as -> phone.message(as, text), it -> it));
  }

  private <T> Future<T> reach(
      Dialling dialling,
      Consumer<Step> steps,
      Function<Dialling, Future<T>> send,
      Function<T, Answer> answerOf) {
    RegisteredUser forEmergency = dialling.isEmergency() ? emergency.user() : null;
    if (forEmergency != null) {
      return send.apply(dialling.as(forEmergency));
    }
    return ordinary
        .ensure(answer -> steps.accept(new Step.Registered(false, answer)))
        .compose(
            tried -> {
              RegisteredUser user = ordinary.user();
              if (user == null) { // 5.1.6.8.2: an emergency needs no registration.
                return send.apply(dialling.as(new Unregistered(imei)));
              }
              return send.apply(dialling.as(user))
                  .compose(
                      first ->
                          user.isAskedToRegisterBy(answerOf.apply(first))
                              ? again(dialling, steps, send, first, answerOf.apply(first))
                              : Future.succeededFuture(first));
            });
  }

  /** 5.1.6.8.4. If the registration fails, the 380 stands and leaves the circuit-switched way. */
  private <T> Future<T> again(
      Dialling dialling,
      Consumer<Step> steps,
      Function<Dialling, Future<T>> send,
      T first,
      Answer redirection) {
    steps.accept(new Step.Redirected(redirection));
    return emergency
        .ensure(answer -> steps.accept(new Step.Registered(true, answer)))
        .compose(
            tried -> {
              RegisteredUser user = emergency.user();
              return user == null ? Future.succeededFuture(first) : send.apply(dialling.as(user));
            });
  }
}
