package dev.mayday.service;

import dev.mayday.routing.Reason;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.ServerTransaction;
import java.util.List;

/** The least role: it lets an INVITE ring until it is cancelled, and accepts anything else. */
final class Switchboard implements RequestHandler {
  static final Role<String> ROLE =
      new Role<>(
          "switchboard",
          new Role.Ports(0, 0),
          settings -> settings.get("greeting").or("Hello").text(),
          (service, greeting) -> stack -> new Switchboard(service.capture(), greeting));

  private final Capture capture;
  private final String greeting;

  private Switchboard(Capture capture, String greeting) {
    this.capture = capture;
    this.greeting = greeting;
  }

  public static void main(String[] arguments) {
    ROLE.runAsMain(arguments);
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    capture.explain(
        transaction.request().callId(), () -> List.of(new Reason(Reason.Topic.CALL, greeting)));
    transaction.respond(transaction.request().is("INVITE") ? 180 : 200);
  }
}
