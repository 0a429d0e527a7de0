package dev.mayday.lab;

import static java.util.Objects.requireNonNull;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.IncomingCall;
import dev.mayday.lab.phone.Step;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a registered phone did around its call: told line by line as it happens, or kept for JSON.
 */
final class Story implements Consumer<Step> {
  private final Subscriber subscriber;
  private final Dialling dialling;
  private final PrintWriter out;
  private final List<JsonObject> steps = new CopyOnWriteArrayList<>();
  private volatile String standing = "unregistered";

  Story(Subscriber subscriber, Dialling dialling, PrintWriter out) {
    this.subscriber = subscriber;
    this.dialling = dialling;
    this.out = out;
  }

  @Override
  public void accept(Step step) {
    if (step instanceof Step.Registered registered) {
      registered(registered.emergency(), registered.answer());
    } else if (step instanceof Step.Placed placed) {
      tell("Calling " + dialling.target() + ", " + standing);
      steps.add(JsonObject.of("step", "call", "call_id", placed.call().callId()));
    } else if (step instanceof Step.Redirected redirected) {
      String reason = requireNonNull(redirected.answer().alternativeService()).reason();
      tell("380 Alternative Service: the P-CSCF asks for an emergency registration");
      tell("The network says: " + reason);
      steps.add(JsonObject.of("step", "alternative-service", "status", 380, "reason", reason));
    }
  }

  private void registered(boolean emergency, Answer answer) {
    String kind = emergency ? " for emergency" : "";
    if (answer.isSuccess()) {
      List<String> identities =
          answer.response().addresses(HeaderName.P_ASSOCIATED_URI).stream()
              .map(identity -> identity.uri().toString())
              .toList();
      String as = identities.isEmpty() ? subscriber.address() : String.join(" and ", identities);
      tell("Registered" + kind + " as " + as + " in " + Report.time(answer));
      standing = "over the " + (emergency ? "emergency" : "ordinary") + " registration";
    } else {
      String why = answer.status() + " " + answer.response().reason();
      tell("Could not register" + kind + " as " + subscriber + ": " + why);
    }
    String name = emergency ? "emergency-registration" : "registration";
    steps.add(JsonObject.of("step", name, "status", answer.status()));
  }

  void waiting(Duration time, String callId) {
    tell("Waiting " + time.toSeconds() + " s for a call back. The PSAP simulator makes one on");
    tell("  POST /calls/" + callId + "/callback");
  }

  void calledBack(@Nullable IncomingCall call) {
    if (call == null) {
      tell("Nobody called back");
      return;
    }
    NameAddress from = call.invite().address(HeaderName.FROM);
    String caller = from == null ? "an unknown caller" : from.uri().toString();
    tell(
        "Answered " + (call.isPsapCallback() ? "a PSAP's callback" : "a call") + " from " + caller);
    steps.add(
        JsonObject.of("step", "callback", "from", caller, "psap_callback", call.isPsapCallback()));
  }

  void deregistered(boolean confirmed) {
    if (!standing.equals("unregistered")) {
      tell(confirmed ? "Deregistered" : "The network did not confirm the deregistration");
      steps.add(JsonObject.of("step", "deregistration", "confirmed", confirmed));
    }
  }

  JsonObject toJson() {
    return JsonObject.of("user", subscriber.address(), "steps", new JsonArray(steps));
  }

  private void tell(String line) {
    out.println(Report.printable(line));
  }
}
