package dev.mayday.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.IncomingCall;
import dev.mayday.lab.phone.Line;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.lab.phone.Step;
import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Registered callers through the whole default lab. Each test has users of its own. */
class RegisteredCallTest {
  private static final Dialling EMERGENCY = Dialling.of("112").at(TestLab.OLD_TOWN);

  @TempDir static Path folder;
  private static TestLab lab;
  private static Subscribers subscribers;
  private static int used;

  private final List<Step> steps = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void start() {
    lab = withoutKeys(folder).start();
    subscribers = Subscribers.ofHome(folder.resolve("home.yaml"));
  }

  @AfterAll
  static void stop() {
    lab.close();
  }

  /** A reference key would take the place of the identities that the PSAP is to see. */
  static TestLab withoutKeys(Path folder) {
    return TestLab.in(folder).without("console").set("lrf", "reference-keys: null");
  }

  private static Subscriber someone(boolean roaming) {
    return subscribers.range(roaming).get(used++);
  }

  private static Line registered(Phone phone, Subscriber user) {
    Line line = phone.line(user);
    assertThat(Await.result(line.register()).status()).isEqualTo(200);
    return line;
  }

  private Call call(Line line, Dialling dialling) {
    return Await.result(line.call(dialling, steps::add));
  }

  private static int status(Call call) {
    return call.answer().result().status();
  }

  private static List<Object> asserted(Call call) {
    return lab.atPsap(call.callId()).getJsonArray("asserted").stream().toList();
  }

  private static Stream<JsonObject> entries(TestLab in, String part, Subscriber user) {
    return new JsonArray(Http.get(in.http(part) + "/registrations").body())
        .stream().map(JsonObject.class::cast).filter(it -> it.encode().contains(user.address()));
  }

  private static long bindings(TestLab in, String part, Subscriber user) {
    return entries(in, part, user).count();
  }

  private static void awaitGone(TestLab in, Subscriber user) {
    Await.until(
        "neither the P-CSCF nor the home network knows " + user,
        () -> bindings(in, "pcscf", user) + bindings(in, "home", user) == 0);
  }

  private static JsonObject callBack(String callId) {
    return new JsonObject(Http.send("POST", lab.urlAtPsap(callId) + "/callback", "").body());
  }

  @Test
  void aHomeUsersCallReachesThePsapWithBothIdentitiesAndThePsapCanEndIt() {
    Call call = call(lab.phone().line(subscribers.named("bob")), EMERGENCY);

    assertThat(call.answer().result().psap()).isEqualTo(lab.psap("old-town"));
    assertThat(asserted(call)).containsExactly("sip:bob@lab.test", "tel:+15555550102");
    assertThat(steps).hasExactlyElementsOfTypes(Step.Registered.class, Step.Placed.class);
    assertThat(Http.send("DELETE", lab.urlAtPsap(call.callId()), "").statusCode()).isEqualTo(204);
    Await.result(call.ended());
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "elements"})
  void aRoamingUserIsAskedToRegisterForEmergencyAndThenGetsThrough(String xml, @TempDir Path own) {
    try (TestLab other = withoutKeys(own).set("pcscf", "emergency: {xml: " + xml + "}").start()) {
      Subscriber rita = subscribers.usual(true);
      Line line = other.phone().line(rita);

      Call call = call(line, EMERGENCY);

      assertThat(steps)
          .hasExactlyElementsOfTypes(
              Step.Registered.class,
              Step.Placed.class,
              Step.Redirected.class,
              Step.Registered.class,
              Step.Placed.class);
      assertThat(other.atPsap(call.callId()).getJsonArray("asserted"))
          .containsExactly("sip:rita@abroad.test", "tel:+447700900123");
      assertThat(bindings(other, "home", rita)).isEqualTo(2);
      assertThat(Await.result(call.hangUp())).isTrue();
      assertThat(Await.result(line.deregister())).isTrue();
      awaitGone(other, rita);
    }
  }

  @Test
  void aRoamingUsersTextFollowsThe380TooAndTheNextCallNeedsNone() {
    Line line = lab.phone().line(someone(true));

    assertThat(Await.result(line.message(EMERGENCY, "Help", steps::add)).status()).isEqualTo(200);
    assertThat(steps).hasAtLeastOneElementOfType(Step.Redirected.class);
    steps.clear();

    assertThat(status(call(line, EMERGENCY))).isEqualTo(200);
    assertThat(steps).hasExactlyElementsOfTypes(Step.Placed.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tel:112", "sip:133;phone-context=lab.test@lab.test;user=dialstring"})
  void dialledDigitsGetAHomeUserThroughAndLeaveARoamingOneThe380(String target) {
    assertThat(status(call(lab.phone().line(someone(false)), Dialling.of(target)))).isEqualTo(200);
    assertThat(status(call(lab.phone().line(someone(true)), Dialling.of(target)))).isEqualTo(380);
    assertThat(steps).doesNotHaveAnyElementsOfTypes(Step.Redirected.class);
  }

  @Test
  void aWrongPasswordDoesNotCostTheEmergencyCall() {
    Subscriber user = someone(false);

    Call call = call(lab.phone().line(Subscriber.of(user.address(), "guess")), EMERGENCY);

    assertThat(((Step.Registered) steps.get(0)).answer().status()).isEqualTo(403);
    assertThat(status(call)).isEqualTo(200);
    assertThat(lab.atPsap(call.callId()).encode()).doesNotContain(user.user());
  }

  @ParameterizedTest
  @CsvSource({"false,UDP", "true,UDP", "true,TCP"})
  void thePsapCallsARegisteredCallerBack(boolean roaming, Protocol transport) {
    Phone phone = lab.phone(PhoneSettings.of(lab.access()).over(transport));
    Future<IncomingCall> next = phone.nextIncomingCall();
    Call call = call(phone.line(someone(roaming)), EMERGENCY);
    Await.result(call.hangUp());

    assertThat(callBack(call.callId()).getInteger("status")).isEqualTo(200);

    IncomingCall back = Await.result(next);
    assertThat(back.isPsapCallback()).isTrue();
    assertThat(back.invite().uri().parameters().has("sos")).isEqualTo(roaming);
    assertThat(Await.result(back.hangUp())).isTrue();
  }

  @Test
  void anEmergencyRegistrationAloneTakesCallbacksAndNothingElse() {
    Subscriber user = someone(true);
    Phone phone = lab.phone();
    phone.answerIncoming(request -> {});
    Line line = phone.line(user);
    Await.result(line.registerForEmergency());
    Call call = call(line, EMERGENCY);

    Call ordinary = call(lab.phone().line(someone(false)), Dialling.of("tel:" + user.number()));

    assertThat(status(ordinary)).isEqualTo(480);
    assertThat(callBack(call.callId()).getInteger("status")).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void usersCallEachOtherAndEitherHangsUp(boolean callerHangsUp) {
    Subscriber caller = someone(false);
    Subscriber callee = someone(true);
    Phone called = lab.phone();
    registered(called, callee);
    Future<IncomingCall> next = called.nextIncomingCall();
    String target = callerHangsUp ? "sip:" + callee.address() : callee.number();

    Call call = call(lab.phone().line(caller), Dialling.of(target).over("IEEE-802.11"));

    IncomingCall incoming = Await.result(next);
    assertThat(incoming.invite().values(HeaderName.P_ASSERTED_IDENTITY))
        .containsExactly("<sip:" + caller.address() + ">", "<tel:" + caller.number() + ">");
    assertThat(incoming.invite().has(HeaderName.P_ACCESS_NETWORK_INFO)).isFalse();
    assertThat(Await.result(callerHangsUp ? call.hangUp() : incoming.hangUp())).isTrue();
    Await.result(Future.all(call.ended(), incoming.ended()));
  }

  @Test
  void aPrivateTextReachesAnotherUserWithoutItsSendersName() {
    Subscriber sender = someone(false);
    Subscriber reader = someone(false);
    Phone phone = lab.phone();
    Promise<SipRequest> read = Promise.promise();
    phone.answerIncoming(read::complete);
    registered(phone, reader);
    Dialling privately = Dialling.of("sip:" + reader.address()).privately();

    Answer answer = Await.result(lab.phone().line(sender).message(privately, "Grüße", steps::add));

    assertThat(answer.status()).isEqualTo(200);
    SipRequest message = Await.result(read.future());
    assertThat(message.body()).asString(UTF_8).isEqualTo("Grüße");
    assertThat(message.toString()).doesNotContain(sender.address(), sender.number());
  }

  @Test
  void removalByTheNetworkReachesThePcscfAndLeavesTheEmergencyCallUp() {
    Subscriber user = someone(false);
    Line line = lab.phone().line(user);
    Call call = call(line, EMERGENCY);
    Await.until(
        "the P-CSCF has subscribed",
        () -> entries(lab, "pcscf", user).anyMatch(it -> it.getBoolean("subscribed")));

    String url = lab.http("home") + "/registrations/" + user.user();
    assertThat(Http.send("DELETE", url, "").statusCode()).isEqualTo(204);

    awaitGone(lab, user);
    assertThat(status(call(line, Dialling.of("sip:alice@lab.test")))).isEqualTo(403);
    assertThat(Await.result(call.hangUp())).isTrue();
  }

  @Test
  void aRegistrationLastsWhileItIsRefreshedAndExpiresWhenThePhoneIsGone(@TempDir Path own) {
    try (TestLab brief = withoutKeys(own).set("home", "max-expires: 2s").start()) {
      Subscriber user = someone(false);
      Phone phone = brief.phone();
      Line line = registered(phone, user);

      Await.until(
          "the first grant is over",
          () -> brief.metric("pcscf", "mayday_registrations_total", "refreshed") >= 2);
      Call call = call(line, EMERGENCY);
      assertThat(brief.atPsap(call.callId()).encode()).contains(user.number());

      Await.result(phone.close());
      awaitGone(brief, user);
    }
  }

  private static String run(int status, String... arguments) {
    StringWriter out = new StringWriter();
    List<String> line = new ArrayList<>(List.of("call", "--pcscf", lab.access().toString()));
    line.addAll(List.of("--home", folder.resolve("home.yaml").toString()));
    line.addAll(List.of(arguments));
    int exit =
        Commands.run(new PrintWriter(out), new PrintWriter(out), line.toArray(String[]::new));
    assertThat(exit).as(out.toString()).isEqualTo(status);
    return out.toString();
  }

  @Test
  void theCallCommandTellsTheRoamingStoryAndDeregisters() {
    assertThat(run(0, "112", "--roaming", "--at", "35.5,18.5"))
        .containsSubsequence(
            "Registered as sip:rita@abroad.test and tel:+447700900123",
            "Calling urn:service:sos, over the ordinary registration",
            "380 Alternative Service",
            "The network says: Use another way",
            "Registered for emergency",
            "Calling urn:service:sos, over the emergency registration",
            "Answered by " + lab.psap("old-town"),
            "Deregistered");
    awaitGone(lab, subscribers.usual(true));
  }

  @Test
  void theCallCommandWaitsForTheCallbackAndPrintsOneJsonObject() {
    Subscriber user = someone(true);
    CompletableFuture<String> output =
        CompletableFuture.supplyAsync(
            () -> run(0, "112", "--user", user.user(), "--callback", "30s", "--json"));
    Supplier<Stream<JsonObject>> calls =
        () ->
            new JsonArray(Http.get(lab.http("psap") + "/calls").body())
                .stream()
                    .map(JsonObject.class::cast)
                    .filter(call -> call.getString("from").contains(user.address()));
    Await.until("the call has come", () -> calls.get().count() == 1);

    callBack(calls.get().findFirst().orElseThrow().getString("callId"));

    JsonObject result = new JsonObject(output.join());
    assertThat(result.getInteger("status")).isEqualTo(200);
    assertThat(result.getJsonArray("steps").stream().map(it -> ((JsonObject) it).getString("step")))
        .containsExactly(
            "registration",
            "call",
            "alternative-service",
            "emergency-registration",
            "call",
            "callback",
            "deregistration");
  }

  @Test
  void theCallCommandSaysWhatStandsInTheWay() {
    assertThat(run(1, "133", "--user", someone(true).user())).contains("circuit-switched");
    assertThat(run(2, "112", "--user", "nobody")).contains("\"nobody\" is not a subscriber");
    assertThat(run(2, "112", "--user", "alice", "--roaming")).contains("is a home user");
    assertThat(run(2, "112", "--callback", "1s")).contains("needs --user or --roaming");
  }
}
