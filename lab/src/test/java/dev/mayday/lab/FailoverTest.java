package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What each behaviour of a PSAP, and a dead LRF, does to a call from the airport. */
class FailoverTest {
  private static final Dialling FROM_AIRPORT = Dialling.of("112").at(TestLab.AIRPORT).askingWhy();
  private static final List<String> IN_TURN = List.of("airport", "eastfield", "default");
  private static TestLab lab;
  private static Phone phone;

  @BeforeAll
  static void start(@TempDir Path folder) {
    lab =
        TestLab.in(folder)
            .patient()
            .without("console")
            .set("ecscf", "psap-timeout: 1500ms")
            .set("psap", "slow: 2500ms")
            .start();
    phone = lab.phone();
    // A first call loads the classes, which on a busy machine takes longer than that time-out.
    answerTo(phone.call(FROM_AIRPORT));
  }

  @AfterAll
  static void stop() {
    lab.close();
  }

  @BeforeEach
  void allAnswer() {
    IN_TURN.forEach(psap -> lab.behave(psap, "answer"));
  }

  private static Answer answerTo(Call call) {
    Answer answer = Await.result(call.answer());
    assertThat(Await.result(call.hangUp())).isTrue();
    return answer;
  }

  @ParameterizedTest
  @CsvSource({"busy, 486", "silent, no answer"})
  void theNextLargerAreaTakesTheCallOfAPsapThatIs(String behaviour, String told) {
    lab.behave("airport", behaviour);
    double before = lab.metric("ecscf", "mayday_failovers_total");
    Answer answer = answerTo(phone.call(FROM_AIRPORT));
    assertThat(answer.psap()).isEqualTo(lab.psap("eastfield"));
    assertThat(answer.reasons())
        .anyMatch(why -> why.text().startsWith(lab.psap("airport")) && why.text().contains(told));
    assertThat(lab.metric("ecscf", "mayday_failovers_total")).isEqualTo(before + 1);
  }

  @Test
  void aSlowPsapThatAnswersAfterAllIsReleasedAndTheCallGoesOn() {
    lab.behave("airport", "slow");
    Call call = phone.call(FROM_AIRPORT);
    assertThat(Await.result(call.answer()).psap()).isEqualTo(lab.psap("eastfield"));
    Await.until("the slow PSAP is released", () -> statesOf(call).get("airport").equals("ended"));
    assertThat(statesOf(call)).containsEntry("eastfield", "answered");
    assertThat(call.ended().isComplete()).isFalse();
    assertThat(Await.result(call.hangUp())).isTrue();
  }

  @Test
  void aDeclineEndsTheSearch() {
    lab.behave("airport", "decline");
    Call call = phone.call(FROM_AIRPORT);
    assertThat(answerTo(call).status()).isEqualTo(603);
    assertThat(statesOf(call)).isEqualTo(Map.of("airport", "declined"));
  }

  @Test
  void theDefaultPsapComesLast() {
    lab.behave("airport", "busy");
    lab.behave("eastfield", "busy");
    assertThat(answerTo(phone.call(FROM_AIRPORT)).psap()).isEqualTo(lab.psap("default"));
  }

  @Test
  void whenAllAreBusyTheCallerHearsSo() {
    IN_TURN.forEach(psap -> lab.behave(psap, "busy"));
    Call call = phone.call(FROM_AIRPORT);
    assertThat(answerTo(call).status()).isEqualTo(486);
    assertThat(statesOf(call)).containsOnlyKeys(IN_TURN);
  }

  @Test
  void whenNoPsapRespondsThePhoneIsSentToAnotherNetwork() {
    lab.behave("default", "silent");
    Answer answer = answerTo(phone.call(Dialling.of("112")));
    assertThat(answer.status()).isEqualTo(380);
    assertThat(answer.alternativeService().reason()).isNotBlank();
  }

  @Test
  void aMessageFailsOverToo() {
    lab.behave("airport", "busy");
    assertThat(Await.result(phone.message(FROM_AIRPORT, "Help")).psap())
        .isEqualTo(lab.psap("eastfield"));
  }

  @Test
  void withoutItsLrfTheCallReachesTheDefaultPsapWithItsLocation(@TempDir Path folder) {
    try (TestLab broken =
        TestLab.in(folder)
            .patient()
            .without("console", "lrf")
            .set("ecscf", "lrf-timeout: 200ms")
            .start()) {
      Call call = broken.phone().call(FROM_AIRPORT);
      assertThat(answerTo(call).psap()).isEqualTo(broken.psap("default"));
      assertThat(broken.awaitLocation(call.callId(), TestLab.AIRPORT)).isEqualTo("value");
    }
  }

  private static Map<String, String> statesOf(Call call) {
    return new JsonArray(Http.get(lab.http("psap") + "/calls").body())
        .stream()
            .map(JsonObject.class::cast)
            .filter(seen -> seen.getString("callId").equals(call.callId()))
            .collect(Collectors.toMap(seen -> seen.getString("psap"), s -> s.getString("state")));
  }
}
