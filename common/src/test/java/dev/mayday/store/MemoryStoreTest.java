package dev.mayday.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class MemoryStoreTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private final AtomicLong now = new AtomicLong();

  @Test
  void expiredRecordsAreFreedThoughNobodyAsksForThem() {
    MemoryStore store = new MemoryStore(now::get, Long.MAX_VALUE);
    store.put("a", "lasting", new byte[10], MINUTE.multipliedBy(2));
    long lasting = store.bytes();
    for (int i = 0; i < 50_000; i++) {
      store.put("a", "id" + i, new byte[10], MINUTE);
    }

    now.addAndGet(MINUTE.toNanos());
    for (int i = 0; i < 81; i++) {
      store.sweep();
    }
    assertThat(store.bytes()).isEqualTo(lasting);
  }

  @Test
  void aFullStoreDropsOldRecordsOfItsLargestKind() {
    MemoryStore store = new MemoryStore(now::get, 200_000);
    store.put("few", "first", new byte[10], MINUTE);
    for (int i = 0; i < 10_000; i++) {
      now.incrementAndGet();
      store.put("many", "id" + i, new byte[100], MINUTE);
    }

    assertThat(store.bytes()).isBetween(190_000L, 200_000L);
    assertThat(store.get("few", "first").result()).isNotNull();
    assertThat(store.get("many", "id0").result()).isNull();
    for (int i = 9900; i < 10_000; i++) {
      assertThat(store.get("many", "id" + i).result()).isNotNull();
    }
  }

  @Test
  void aKeyThatIsTakenAgainStaysWithItsHolderForAnotherLease() {
    KeyPool pool = new MemoryStore(now::get, 0).pool("a", 2, MINUTE);
    pool.take("renewed");
    pool.take("forgotten");
    now.addAndGet(MINUTE.toNanos() - 1);
    pool.take("renewed");
    now.incrementAndGet();

    assertThat(pool.take("next").result()).hasValue(1);
    assertThat(pool.free().result()).isZero();
  }
}
