package dev.mayday.lab.console;

import static dev.mayday.lab.console.Script.ACCESS;
import static dev.mayday.lab.console.Script.ECSCF;
import static dev.mayday.lab.console.Script.PCSCF;
import static dev.mayday.lab.console.Script.PHONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.service.HepPacket;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class CallLogTest {
  private static final int BUDGET = 2 << 20;

  private long nanos;
  private final CallLog log = new CallLog(BUDGET, 5, () -> nanos);

  private void pass(int seconds) {
    nanos += TimeUnit.SECONDS.toNanos(seconds);
  }

  @Test
  void oldCallsMakeRoomExceptOneThatIsBeingRead() {
    for (int i = 0; i < 500; i++) {
      new Script("call-" + i).wholeCall().into(log);
      assertThat(log.find("call-0")).isNotNull();
      assertThat(log.statistics().bytes()).isLessThanOrEqualTo(BUDGET);
      pass(1);
    }
    assertThat(log.find("call-1")).isNull();
    assertThat(log.newestFirst().get(0).callId()).isEqualTo("call-499");
    assertThat(log.statistics().evicted()).isEqualTo(500 - log.statistics().calls());
  }

  @Test
  void underLoadItKeepsWholeCallsAndSaysSoUntilTheLoadEnds() {
    for (int i = 0; i < 20; i++) {
      new Script("call-" + i).wholeCall().into(log);
    }
    assertThat(log.newestFirst()).hasSize(5).allMatch(call -> call.transmissions().size() == 13);
    assertThat(log.statistics().skipped()).isEqualTo(15);
    pass(1);
    assertThat(log.statistics().oneIn()).isEqualTo(4);

    new Script("call-19").wholeCall().into(log);
    assertThat(log.find("call-19")).as("a later hop of a call that was left out").isNull();
    pass(2);
    assertThat(log.statistics().oneIn()).isEqualTo(1);
  }

  @Test
  void aCallThatAsksForReasonsIsNeverSampledAway() {
    for (int i = 0; i < 20; i++) {
      new Script("call-" + i).wholeCall().into(log);
    }
    Script mine = new Script("mine");
    mine.request(PHONE, ACCESS, null, "INVITE tel:112", "Mayday-Explain: yes");
    mine.into(log);
    assertThat(log.find("mine")).isNotNull();
  }

  @Test
  void registrationsDoNotCrowdCallsOut() {
    for (int i = 0; i < 20; i++) {
      Script registration = new Script("register-" + i);
      registration.request(PHONE, ACCESS, null, "REGISTER sip:lab.test");
      registration.into(log);
    }
    new Script("call").wholeCall().into(log);
    assertThat(log.find("call")).isNotNull();
    assertThat(log.statistics().skipped()).isZero();
  }

  @Test
  void itSaysWhenTheServicesSample() {
    HepPacket p = new Script("one").wholeCall().packets.get(0);
    log.accept(
        new HepPacket(
                p.source(),
                p.destination(),
                p.ipProtocol(),
                p.time(),
                p.type(),
                p.node(),
                null,
                16,
                p.payload())
            .encode(),
        "a");
    assertThat(log.statistics().oneIn()).isEqualTo(16);
  }

  @Test
  void sendersWithNoNameAreToldApartByAddress() {
    HepPacket p = new Script("one").wholeCall().packets.get(0);
    byte[] nameless =
        new HepPacket(
                p.source(),
                p.destination(),
                p.ipProtocol(),
                p.time(),
                p.type(),
                "",
                null,
                1,
                p.payload())
            .encode();
    log.accept(nameless, "a");
    log.accept(nameless, "b");
    assertThat(log.find("one").transmissions()).hasSize(1);
    log.accept(nameless, "a");
    assertThat(log.find("one").transmissions()).hasSize(2);
  }

  @Test
  void anEndlessCallIsCutShortAndSaysSo() {
    Script script = new Script("endless");
    for (int i = 0; i < CallTrace.MAX_ENTRIES + 7; i++) {
      script.request(PHONE, ACCESS, null, "MESSAGE tel:112");
    }
    assertThat(CallDetail.of(script.trace()).leftOut()).isEqualTo(7);
  }

  @Test
  void probesAndTheTailsOfUnknownCallsAreNotListed() {
    Script script = new Script("noise");
    script.respond(script.request(PCSCF, ECSCF, null, "OPTIONS sip:127.0.0.1:5070"), "200 OK");
    script.respond(script.request(PCSCF, ECSCF, null, "BYE sip:psap@127.0.0.1"), "200 OK");
    script.into(log);
    assertThat(log.newestFirst()).isEmpty();
  }

  @Test
  void damagedPacketsAreCountedOrShownAndBreakNothing() {
    Random random = new Random(5);
    for (int i = 0; i < 300; i++) {
      for (HepPacket packet : new Script("call-" + i).wholeCall().packets) {
        byte[] bytes = packet.encode();
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
        log.accept(bytes, "a");
      }
      CallTrace newest = log.newestFirst().get(0);
      assertThat(CallDetail.of(newest).messages()).hasSameSizeAs(newest.transmissions());
      assertThat(LadderText.of(Ladder.of(newest))).isNotEmpty();
      assertThat(Pcap.of(newest.transmissions())).isNotEmpty();
      pass(1);
    }
    assertThat(log.statistics().unreadable()).isPositive();
  }
}
