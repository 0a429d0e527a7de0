package dev.mayday.lrf;

import dev.mayday.location.Location;
import dev.mayday.routing.Identities;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.store.RecordReader;
import dev.mayday.store.RecordWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a caller was when the call began, and how to learn of a move since.
 *
 * @param identities the {@link Digest}s under which {@link Positions} may know the caller
 */
record Whereabouts(@Nullable Fix atFirst, List<Long> identities) {
  static Whereabouts of(SipRequest request, @Nullable Location location) {
    return new Whereabouts(
        location == null ? null : Fix.now(location), digests(Identities.of(request)));
  }

  static List<Long> digests(List<String> identities) {
    List<Long> digests = new ArrayList<>(identities.size());
    for (String identity : identities) {
      digests.add(Digest.of(identity));
    }
    return digests;
  }

  void writeTo(RecordWriter out) {
    out.flag(atFirst != null);
    if (atFirst != null) {
      atFirst.writeTo(out);
    }
    out.list(identities, RecordWriter::number);
  }

  static Whereabouts read(RecordReader in) {
    return new Whereabouts(in.flag() ? Fix.read(in) : null, in.list(RecordReader::number));
  }
}
