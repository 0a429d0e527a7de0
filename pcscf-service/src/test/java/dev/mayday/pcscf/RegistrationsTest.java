package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Uri;
import dev.mayday.store.Store;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Replicas on one store, each with its own copy. */
class RegistrationsTest {
  private static final Association PHONE = new Association("phone");

  private final Vertx vertx = Vertx.vertx();
  private final AtomicLong clock = new AtomicLong(1);
  private final Store shared = Store.inMemory(vertx);
  private final Registrations one = new Registrations(Store.inMemory(vertx), shared, clock::get);
  private final Registrations other = new Registrations(Store.inMemory(vertx), shared, clock::get);

  @AfterEach
  void stop() {
    vertx.close().await();
  }

  private static Registration registration(String contact, long expires) {
    var identities = new PublicIdentities(List.of(NameAddress.parse(ALICE)));
    return new Registration(
        ALICE, Uri.of(contact), "lab.test", identities, List.of(), "path", "flow", expires, null);
  }

  @Test
  void aRemovalAtOneReplicaOutranksAnothersCopy() {
    one.change(PHONE, none -> none.with(registration("sip:phone", 600_000)));
    assertThat(other.find(PHONE).result().all()).hasSize(1);
    other.change(PHONE, all -> Bindings.NONE);
    assertThat(one.find(PHONE).result().all()).isEmpty();
  }

  @Test
  void aStoreThatHasLostItsRecordsUnregistersNobody() {
    one.change(PHONE, none -> none.with(registration("sip:phone", 600_000)));
    shared.delete(Registrations.KIND, PHONE.id());
    assertThat(one.find(PHONE).result().all()).hasSize(1);
  }

  @Test
  void eachRegistrationOfAPhoneExpiresInItsOwnTime() {
    Registration ordinary = registration("sip:phone", 600_000);
    one.change(PHONE, none -> none.with(ordinary).with(registration("sip:phone;sos", 60_000)));
    clock.set(59_999);
    assertThat(one.known(PHONE).all()).hasSize(2);
    clock.set(60_000);
    assertThat(one.known(PHONE).all()).containsExactly(ordinary);
  }
}
