package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.location.Position;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.testing.Await;
import io.vertx.core.Future;
import io.vertx.ext.web.client.WebClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * Many calls leave nothing behind. Timer D keeps a transaction for 32 s whatever T1 is, so the
 * lossy lab is inspected last, and the other calls are made meanwhile.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class EnduranceTest {
  private static final Duration T1 = Duration.ofMillis(150);
  private static final int KEYS = 400;
  private static final String POOL =
      "reference-keys: [{first: '+15551000000', count: " + KEYS + "}]";
  private static final List<String> PARTS = List.of("pcscf", "ecscf", "lrf", "psap");
  private static final Pattern KEY = Pattern.compile("<tel:\\+15551\\d+>");

  private static TestLab lossy;
  private static LossyNetwork network;

  /** How a call is meant to end, and where it is made from to that end. */
  private enum Ending {
    CALLER_HANGS_UP("35.5,18.5", 200),
    PSAP_HANGS_UP("35.488,18.533", 200),
    AFTER_A_BUSY_PSAP("35.527,18.557", 200),
    CANCELLED("35.538,18.497", 487),
    DECLINED("35.464,18.493", 603),
    TIMED_OUT("36,19", 380);

    private final String place;
    private final int status;

    Ending(String place, int status) {
      this.place = place;
      this.status = status;
    }
  }

  @BeforeAll
  static void startTheLossyLab(@TempDir Path folder) throws IOException {
    lossy = TestLab.in(folder).patient().without("console").set("lrf", POOL);
    lossy.setAll("sip: {t1: " + T1.toMillis() + "ms}");
    Map<InetSocketAddress, InetSocketAddress> parties = new HashMap<>();
    for (String name : List.of("ACCESS", "PCSCF", "ECSCF", "LRF", "PSAP")) {
      boolean access = name.equals("ACCESS");
      parties.put(lossy.socket(name + "_SIP"), lossy.socket(name));
      lossy.set(
          access ? "pcscf" : name.toLowerCase(Locale.ROOT),
          "%s: {listen: '%s', advertise: '%s'}"
              .formatted(
                  access ? "access" : "sip", lossy.address(name), lossy.address(name + "_SIP")));
    }
    network = new LossyNetwork(parties);
    lossy.start();
  }

  @AfterAll
  static void stop() throws IOException {
    lossy.close();
    network.close();
  }

  @Test
  @Order(1)
  void withAFifthOfTheDatagramsDroppedOrDoubledEveryCallCompletes() throws InterruptedException {
    Phone phone = lossy.phone(PhoneSettings.of(lossy.access()).withT1(T1));
    Dialling dialling = Dialling.of("112").at(TestLab.HARBOUR);
    Queue<String> results = new ConcurrentLinkedQueue<>();
    inParallel(
        100,
        25,
        number -> {
          Call call = phone.call(dialling);
          return call.answer()
              .compose(
                  answer -> call.hangUp().map(ended -> results.add(answer.psap() + " " + ended)));
        });
    assertThat(results).hasSize(100).containsOnly(lossy.psap("harbour") + " true");
    assertThat(network.harmed()).isGreaterThan(300);
  }

  @Test
  @Order(2)
  void afterTenThousandCallsThatEndInEveryWayEveryKeyIsFreeAndNoneWasShared(@TempDir Path folder)
      throws InterruptedException {
    try (TestLab lab =
        TestLab.in(folder)
            .patient()
            .without("console")
            .set("lrf", POOL)
            .set("ecscf", "psap-timeout: 1s")
            .set(
                "psap", "{ring: 30ms, psaps: {airport: busy, southbank: decline, default: silent}}")
            .start()) {
      Traffic traffic = new Traffic(lab);
      inParallel(10_000, 100, traffic::call);

      assertThat(traffic.shared).isEmpty();
      assertThat(traffic.keysSeen).hasSize(KEYS);
      assertThat(traffic.endings).hasSize(Ending.values().length);
      assertThat(traffic.endings.values()).allMatch(count -> count >= 50);
      awaitNoCalls(lab);
    }
  }

  @Test
  @Order(3)
  void lostAndDoubledDatagramsLeaveNoState() {
    awaitNoCalls(lossy);
    for (String part : PARTS) {
      Await.until(
          part + " has no transaction",
          Await.PATIENCE.multipliedBy(2),
          () -> lossy.service(part).node().transactionCount() == 0);
    }
  }

  private static void awaitNoCalls(TestLab lab) {
    Await.until("every key is free", () -> lab.metric("lrf", "mayday_reference_keys_free") == KEYS);
    Await.until("the P-CSCF has no call", () -> lab.metric("pcscf", "mayday_calls_active") == 0);
    Await.until("the E-CSCF has no call", () -> lab.metric("ecscf", "mayday_calls_active") == 0);
    Await.until(
        "no call is watched", () -> lab.metric("ecscf", "mayday_dialog_subscriptions") == 0);
    Await.until("the PSAP has no call", () -> lab.metric("psap", "mayday_psap_calls_active") == 0);
  }

  private static void inParallel(int count, int atOnce, Function<Integer, Future<?>> work)
      throws InterruptedException {
    Semaphore room = new Semaphore(atOnce);
    for (int number = 0; number < count; number++) {
      assertThat(room.tryAcquire(Await.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
      work.apply(number).onComplete(done -> room.release());
    }
    assertThat(room.tryAcquire(atOnce, Await.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
  }

  /** Makes calls that end in each way, and notes the key of each from its answer to its end. */
  private static final class Traffic {
    private static final List<Ending> QUICK =
        Stream.of(Ending.values()).filter(ending -> ending != Ending.TIMED_OUT).toList();

    private final Set<String> keysSeen = ConcurrentHashMap.newKeySet();
    private final Set<String> shared = ConcurrentHashMap.newKeySet();
    private final Set<String> live = ConcurrentHashMap.newKeySet();
    private final Map<Ending, Integer> endings = new ConcurrentHashMap<>();
    private final Random random = new Random(911);
    private final TestLab lab;
    private final Phone phone;
    private final WebClient web;

    Traffic(TestLab lab) {
      this.lab = lab;
      phone = lab.phone();
      web = WebClient.create(lab.vertx());
    }

    Future<?> call(int number) {
      // Time-outs are slow, and so they are few.
      Ending ending = number % 100 == 0 ? Ending.TIMED_OUT : QUICK.get(number % QUICK.size());
      Call call = phone.call(Dialling.of("112").at(Position.parse(ending.place)).askingWhy());
      if (ending == Ending.CANCELLED) {
        lab.vertx().setTimer(1 + random.nextInt(40), id -> call.hangUp());
      }
      return call.answer()
          .onSuccess(answer -> count(ending, answer))
          .compose(answer -> answer.isSuccess() ? converse(call, answer, ending) : call.ended());
    }

    private void count(Ending ending, Answer answer) {
      if (answer.status() == ending.status) {
        endings.merge(ending, 1, Integer::sum);
      }
    }

    private Future<Void> converse(Call call, Answer answer, Ending ending) {
      Matcher key = KEY.matcher(answer.response().lines(HeaderName.MAYDAY_EXPLANATION).toString());
      if (ending == Ending.CANCELLED || !key.find()) {
        return call.hangUp().mapEmpty();
      }
      keysSeen.add(key.group());
      if (!live.add(key.group())) {
        shared.add(key.group());
      }
      // A few calls last while the whole pool is used several times over.
      return lab.vertx()
          .timer(random.nextInt(200) == 0 ? 2000 : 20)
          .onSuccess(over -> live.remove(key.group()))
          .compose(
              over ->
                  ending == Ending.PSAP_HANGS_UP
                      ? web.deleteAbs(lab.urlAtPsap(call.callId())).send().mapEmpty()
                      : call.hangUp().mapEmpty())
          .compose(done -> call.ended());
    }
  }
}
