package dev.mayday.lab.console;

import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.location.Shape;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.SipMessage;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that the page shows of one call.
 *
 * @param shape where the caller was placed, or else where it said it was, as a GeoJSON geometry
 * @param leftOut how many packets came after the trace was full
 */
record CallDetail(
    CallSummary summary,
    List<Ladder.Party> parties,
    List<Message> messages,
    List<Explanation> reasons,
    @JsonRawValue @Nullable String shape,
    int leftOut) {

  /**
   * One arrow.
   *
   * @param millis from the call's first message
   * @param cause the index of the message that was passed on as this one, if any
   */
  record Message(
      double millis,
      int from,
      int to,
      String label,
      String remark,
      int status,
      boolean retransmission,
      String transport,
      String source,
      String destination,
      int bytes,
      int missingBytes,
      List<String> lines,
      @Nullable Integer cause,
      @Nullable HopChanges changes) {}

  record Explanation(double millis, String node, String topic, String text) {}

  static CallDetail of(CallTrace trace) {
    Ladder ladder = Ladder.of(trace);
    List<Note> notes = trace.notes();
    return new CallDetail(
        trace.summary(),
        ladder.parties(),
        IntStream.range(0, ladder.arrows().size()).mapToObj(i -> message(ladder, i)).toList(),
        notes.stream().map(note -> explanation(ladder, note)).toList(),
        notes.stream()
            .map(Note::shape)
            .filter(Objects::nonNull)
            .findFirst()
            .orElseGet(() -> shapeInBody(ladder.arrows().get(0).message())),
        trace.leftOut());
  }

  private static Message message(Ladder ladder, int index) {
    Arrow arrow = ladder.arrows().get(index);
    Arrow cause = ladder.causeOf(index);
    Transmission sent = arrow.transmission();
    return new Message(
        ladder.millisAt(sent.time()),
        arrow.from(),
        arrow.to(),
        arrow.label(),
        ladder.remark(arrow),
        arrow.status(),
        arrow.isRetransmission(),
        sent.overTcp() ? "TCP" : "UDP",
        HostPort.of(sent.source()).toString(),
        HostPort.of(sent.destination()).toString(),
        sent.bytes().length,
        sent.missingBytes(),
        Printable.lines(sent.bytes()),
        cause == null ? null : ladder.arrows().indexOf(cause),
        cause == null ? null : HopChanges.between(cause, arrow));
  }

  private static Explanation explanation(Ladder ladder, Note note) {
    return new Explanation(
        ladder.millisAt(note.time()), PartyNames.title(note.node()), note.topic(), note.text());
  }

  /** For a call that was refused before it was placed, or that other equipment routed. */
  private static @Nullable String shapeInBody(@Nullable SipMessage request) {
    Body pidf = request == null ? null : Body.of(request).find(MediaType.PIDF);
    Location location = pidf == null ? null : PidfLo.read(pidf.content()).location();
    Shape shape = location == null ? null : location.shape();
    return shape == null ? null : shape.toGeoJson();
  }
}
