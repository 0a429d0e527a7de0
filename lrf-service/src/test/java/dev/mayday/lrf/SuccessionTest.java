package dev.mayday.lrf;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.service.SettingsFile;
import dev.mayday.sip.message.Uri;
import dev.mayday.store.RecordWriter;
import dev.mayday.store.Records;
import dev.mayday.store.Store;
import dev.mayday.testing.Await;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SuccessionTest {
  private static final Duration HOUR = Duration.ofHours(1);

  private final Vertx vertx = Vertx.vertx();

  @AfterEach
  void stop() {
    Await.result(vertx.close());
  }

  @Test
  void aDeadReplicasCallIsWatchedEvenIfTheStoresAnswerToTheHandOverIsLost() {
    Store store = losingAnswersToChangedLoans(Store.inMemory(vertx));
    String yaml = "reference-keys: [{first: '+15550100', count: 3}]";
    LrfSettings settings =
        SettingsFile.parse(yaml, Path.of("lrf.yaml"), Map.of(), LrfSettings::read);
    ReferenceKeys keys =
        new ReferenceKeys(
            store, settings, new References(store, "http://lrf.test", HOUR), "lab.test");
    Loan.Call call = new Loan.Call("call", "tag", 1, "sip:ecscf.test", "urn:service:sos");
    Whereabouts nowhere = new Whereabouts(null, List.of());
    keys.lend(
        call, List.of(Uri.of("sip:psap.test")), key -> new Loan(key, call, nowhere, null, "dead"));
    new Records<List<String>>(
            store, "lrfs", 1, (all, out) -> out.list(all, RecordWriter::text), in -> List.of())
        .put("all", List.of("dead"), HOUR);

    Promise<Loan> watched = Promise.promise();
    new Succession(vertx, store, "heir", keys, HOUR, watched::tryComplete).start();

    assertThat(Await.result(watched.future()).watcher()).isEqualTo("heir");
  }

  private static Store losingAnswersToChangedLoans(Store store) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          Object answer = method.invoke(store, arguments);
          boolean lost = method.getName().equals("replace") && arguments[0].equals("key");
          return lost ? Future.failedFuture("No answer") : answer;
        };
    return (Store)
        Proxy.newProxyInstance(Store.class.getClassLoader(), new Class<?>[] {Store.class}, handler);
  }
}
