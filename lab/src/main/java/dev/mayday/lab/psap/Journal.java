package dev.mayday.lab.psap;

import dev.mayday.lab.psap.CallRecord.State;
import dev.mayday.lab.psap.CallRecord.Way;
import dev.mayday.location.Location;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The most recent calls of all PSAPs, and the log of what happens to them. */
final class Journal {
  private static final Logger log = LoggerFactory.getLogger(Psap.class);
  private static final int SIZE = 1000;

  private final AtomicReferenceArray<@Nullable CallRecord> ring = new AtomicReferenceArray<>(SIZE);
  private final AtomicLong count = new AtomicLong();
  private final boolean logs;

  Journal(boolean logs) {
    this.logs = logs;
  }

  void add(CallRecord call) {
    CallRecord oldest = ring.getAndSet((int) (count.getAndIncrement() % SIZE), call);
    if (oldest != null) {
      oldest.forget();
    }
  }

  void note(CallRecord call, State state) {
    call.moveTo(state);
    if (logs) {
      log.info("{} [{}]", call, call.callId());
    }
  }

  void note(CallRecord call, Way way, Location location) {
    if (call.see(way, location) && logs) {
      String by = CallRecord.label(way);
      log.info(
          "{}: by {}, the caller is {} [{}]", call.psap(), by, location.describe(), call.callId());
    }
  }

  Stream<CallRecord> newestFirst() {
    long end = count.get();
    return LongStream.rangeClosed(1, Math.min(end, SIZE))
        .mapToObj(back -> ring.get((int) ((end - back) % SIZE)))
        .filter(Objects::nonNull);
  }
}
