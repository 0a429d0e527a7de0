package dev.mayday.lrf;

import static dev.mayday.lrf.RunningLrf.invite;
import static dev.mayday.lrf.RunningLrf.inviteFrom;
import static dev.mayday.lrf.RunningLrf.inviteFromCell;
import static dev.mayday.lrf.RunningLrf.key;
import static dev.mayday.lrf.RunningLrf.locationPath;
import static dev.mayday.lrf.RunningLrf.place;
import static dev.mayday.lrf.RunningLrf.psaps;
import static dev.mayday.lrf.RunningLrf.uriHeader;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.Await;
import dev.mayday.testing.RedisServer;
import dev.mayday.testing.ScriptedPeer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two LRFs on one Redis. */
class ReplicaTest {
  private static final int KEYS = 40;

  @TempDir Path folder;
  @AutoClose private final ScriptedPeer ecscf = ScriptedPeer.start();
  private RedisServer redis;
  private RunningLrf one;
  private RunningLrf other;

  private void start(String deadline) {
    redis = new RedisServer(folder);
    String settings =
        """
        store: {url: "%s", deadline: %s}
        secret: shared between the replicas of this test
        reference-keys: [{first: "+15550100", count: %d}]
        """
            .formatted(redis.url(), deadline, KEYS);
    one = new RunningLrf(folder, settings);
    other = new RunningLrf(folder, settings);
    Await.until("both see Redis", () -> one.freeKeys() == KEYS && other.freeKeys() == KEYS);
  }

  @AfterEach
  void stop() {
    if (redis != null) {
      one.close();
      other.close();
      redis.close();
    }
  }

  @Test
  void twoLrfsNeverGiveTheSameKey() {
    start("10s");
    List<SipRequest> invites =
        IntStream.range(0, KEYS)
            .mapToObj(i -> ecscf.send(inviteFromCell(), (i % 2 == 0 ? one : other).sip))
            .toList();
    assertThat(invites.stream().map(ecscf::expectFinal).map(RunningLrf::key))
        .doesNotContainNull()
        .doesNotHaveDuplicates();
    assertThat(other.freeKeys()).isZero();
  }

  @Test
  void eitherAnswersForTheOthersKeysReferencesAndPositions() {
    start("10s");
    SipResponse call =
        one.redirect(
            ecscf, inviteFrom(48.5).add(HeaderName.P_ASSERTED_IDENTITY, "<sip:alice@lab.test>"));
    assertThat(place(other.http("GET", locationPath(call), ""))).contains("48.5, 16.5");
    assertThat(place(other.guarded("GET", "/le/15550100", ""))).contains("48.5, 16.5");
    other.guarded("PUT", "/positions/alice", "{\"lat\": 47.1, \"lon\": 16.1}");
    assertThat(place(one.guarded("GET", "/le/15550100", ""))).isEqualTo("at 47.1, 16.1");
    String token = locationPath(call).substring("/location/".length());
    assertThat(
            Integer.parseInt(redis.cli("STRLEN", redis.cli("KEYS", "*" + token).strip()).strip()))
        .isBetween(20, 48);
  }

  @Test
  void theKeysOfAnLrfThatHasGoneAreFreedWhenTheirCallsEnd() {
    start("10s");
    SipResponse goesOn = one.redirect(ecscf, inviteFromCell());
    SipResponse endsUnseen = one.redirect(ecscf, inviteFromCell());
    new Notifications(ecscf, one, goesOn).state("a", "confirmed");
    new Notifications(ecscf, one, endsUnseen).state("a", "confirmed");
    one.close();

    Notifications inherited = new Notifications(ecscf, other, goesOn).state("a", "confirmed");
    new Notifications(ecscf, other, endsUnseen).send("active", "full", "");
    Await.until("the ended call's key is free", () -> other.freeKeys() == KEYS - 1);
    assertThat(other.guarded("GET", "/le/15550100", "").statusCode()).isEqualTo(200);
    inherited.end();
    Await.until("both are free", () -> other.freeKeys() == KEYS);
  }

  @Test
  void whileRedisIsFrozenCallsAreRoutedAndLocatedWithoutItAndNoKeyIsLost() {
    start("500ms");
    Notifications earlier = new Notifications(ecscf, one, one.redirect(ecscf, inviteFromCell()));
    redis.freeze();
    // With no location to store, the request for a key is the one that goes unanswered.
    assertThat(key(one.redirect(ecscf, invite()))).isNull();
    SipResponse byCell =
        one.redirect(ecscf, inviteFromCell().add(HeaderName.MAYDAY_EXPLAIN, "yes"));
    assertThat(psaps(byCell)).startsWith("sip:south@psap.test");
    assertThat(uriHeader(byCell, 0, "geolocation")).startsWith("<cid:");
    assertThat(byCell.toString()).contains("no reference key: the store is down");
    assertThat(uriHeader(one.redirect(ecscf, inviteFrom(48.5)), 0, "geolocation")).isNull();
    assertThat(one.guarded("GET", "/le/15550100", "").statusCode()).isEqualTo(503);
    assertThat(one.http("GET", "/health/ready", "").statusCode()).isEqualTo(200);
    earlier.end();

    redis.thaw();
    Await.until("every key is free", () -> one.freeKeys() == KEYS);
    assertThat(key(one.redirect(ecscf, inviteFromCell()))).isNotNull();
  }
}
