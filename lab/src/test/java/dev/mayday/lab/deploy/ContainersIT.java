package dev.mayday.lab.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.TestLab;
import dev.mayday.lab.phone.Answer;
import dev.mayday.lab.phone.Call;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.TestData;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.testcontainers.containers.ComposeContainer;
import org.testcontainers.containers.ContainerState;
import org.testcontainers.containers.wait.strategy.Wait;

/**
 * Builds the image and runs docker-compose.yml on a real engine: {@code mvn verify -Pcontainers}.
 * Testcontainers maps only TCP ports, so phones use the ports that the file itself publishes.
 */
@Tag("containers")
class ContainersIT {
  private static final Vertx vertx = Vertx.vertx();
  private static ComposeContainer compose;

  @BeforeAll
  @Timeout(1200)
  static void up() {
    compose =
        new ComposeContainer(TestData.project("docker-compose.yml").toFile())
            .withPull(false)
            .withBuild(true);
    for (String name :
        List.of(
            "pcscf-1",
            "ecscf-1",
            "ecscf-2",
            "lrf-1",
            "psap-1",
            "home-1",
            "console-1",
            "grafana-1")) {
      compose.waitingFor(name, Wait.forHealthcheck().withStartupTimeout(Duration.ofMinutes(3)));
    }
    compose.start();
  }

  @AfterAll
  static void down() {
    Await.result(vertx.close());
    if (compose != null) {
      compose.stop();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void aPhoneOnTheHostReachesItsPsapAndHangsUp(Protocol protocol) {
    PhoneSettings settings = PhoneSettings.of(new HostPort("127.0.0.1", 5060)).over(protocol);
    Call call =
        Await.result(Phone.start(vertx, settings)).call(Dialling.of("112").at(TestLab.OLD_TOWN));

    Answer answer = Await.result(call.answer());
    assertThat(answer.status()).isEqualTo(200);
    assertThat(String.valueOf(answer.psap())).contains("old-town");
    assertThat(Await.result(call.hangUp())).isTrue();
  }

  @Test
  void aRoamingCallerInsideTheNetworkIsAnsweredAndNothingRunsAsRoot() throws Exception {
    ContainerState console = compose.getContainerByServiceName("console-1").orElseThrow();
    String call =
        console
            .execInContainer(
                Engine.ENTRY_POINT, "call", "112", "--roaming", "--pcscf", "pcscf:5060", "--json")
            .getStdout();

    assertThat(new JsonObject(call).getInteger("status")).isEqualTo(200);
    assertThat(console.execInContainer("id", "-u").getStdout().strip()).isEqualTo("10001");
  }

  @Test
  void prometheusFindsEveryReplicaAndGrafanaHasTheDashboards() {
    String query = "http://127.0.0.1:9090/api/v1/query?query=count(mayday_sip_transactions)";
    Await.until("four replicas are scraped", () -> Http.get(query).body().contains("\"4\""));
    Await.until(
        "the dashboards are there",
        () -> Http.get("http://127.0.0.1:3000/api/search?type=dash-db").body().contains("Mayday"));
  }
}
