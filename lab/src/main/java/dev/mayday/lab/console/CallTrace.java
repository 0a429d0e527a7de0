package dev.mayday.lab.console;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that was captured with one Call-ID. */
final class CallTrace {
  static final int MAX_ENTRIES = 400;
  static final int MAX_BYTES = 1 << 20;
  static final int MAX_WITNESSES = 4;

  /** What the objects around a message or a reason weigh, generously. */
  private static final int OVERHEAD = 600;

  private final String callId;
  private final long serial;
  private final List<Transmission> transmissions = new ArrayList<>();
  private final List<Note> notes = new ArrayList<>();
  private long weight = CallSummary.MAX_WEIGHT;
  private int revision;
  private int leftOut;
  private @Nullable CallSummary summary;

  CallTrace(String callId, long serial) {
    this.callId = callId;
    this.serial = serial;
  }

  void add(Transmission sighting) {
    changed();
    for (int i = 0; i < transmissions.size(); i++) {
      Transmission known = transmissions.get(i);
      if (known.isAlso(sighting)) {
        Transmission merged = known.and(sighting);
        transmissions.set(i, merged);
        weight += merged.bytes().length - known.bytes().length;
        return;
      }
    }
    if (makeRoom(sighting.bytes().length)) {
      transmissions.add(sighting);
    }
  }

  void add(Note note) {
    changed();
    if (makeRoom(note.weight())) {
      notes.add(note);
    }
  }

  private void changed() {
    revision++;
    summary = null;
  }

  private boolean makeRoom(int bytes) {
    if (transmissions.size() + notes.size() >= MAX_ENTRIES || weight + bytes > MAX_BYTES) {
      leftOut++;
      return false;
    }
    weight += bytes + OVERHEAD;
    return true;
  }

  String callId() {
    return callId;
  }

  /** Higher for a later call. */
  long serial() {
    return serial;
  }

  /** Changes whenever the trace does. */
  int revision() {
    return revision;
  }

  /** Bytes of memory. */
  long weight() {
    return weight;
  }

  /** How many packets came after the trace was full. */
  int leftOut() {
    return leftOut;
  }

  /** In order of time, which is not the order in which several nodes' packets arrive. */
  List<Transmission> transmissions() {
    return transmissions.stream().sorted(Comparator.comparing(Transmission::time)).toList();
  }

  List<Note> notes() {
    return notes.stream().sorted(Comparator.<Note, Instant>comparing(Note::time)).toList();
  }

  CallSummary summary() {
    if (summary == null) {
      summary = CallSummary.of(this);
    }
    return summary;
  }
}
