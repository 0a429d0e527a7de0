package dev.mayday.lab.console;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A call as one row of the list. A text that is unknown is empty.
 *
 * @param start milliseconds since 1970
 * @param service the emergency service, such as {@code sos.fire}
 * @param outcome the final response that the caller got
 * @param psap the URI of the PSAP that answered
 * @param attempts how many times a PSAP was tried
 * @param setupMillis until the caller got that final response
 * @param words what a search looks in, in lower case
 */
record CallSummary(
    String callId,
    int revision,
    long start,
    String method,
    String dialled,
    String service,
    String caller,
    State state,
    String outcome,
    String psap,
    long attempts,
    @Nullable Double setupMillis,
    @JsonIgnore String words) {

  private static final int LONGEST_TEXT = 120;
  private static final int LONGEST_WORDS = 3000;

  /** Bytes of memory, at most. */
  static final int MAX_WEIGHT = 2 * (LONGEST_WORDS + 8 * LONGEST_TEXT) + 1024;

  enum State {
    CALLING,
    RINGING,
    LIVE,
    ENDED,
    /** A request other than INVITE that succeeded. */
    DONE,
    CANCELLED,
    REDIRECTED,
    FAILED
  }

  static CallSummary of(CallTrace trace) {
    Ladder ladder = Ladder.of(trace);
    List<Arrow> arrows = ladder.arrows();
    Arrow first = arrows.get(0);
    List<Arrow> openings = arrows.stream().filter(arrow -> arrow.opening() != null).toList();
    List<SipRequest> requests = openings.stream().map(CallSummary::request).toList();
    // The caller asks again after a challenge.
    Arrow asked =
        last(openings.stream().filter(a -> a.from() == first.from()).toList()).orElse(first);
    Arrow answer = finalResponse(arrows, asked).orElse(null);
    List<Arrow> tried =
        openings.stream()
            .filter(arrow -> ladder.parties().get(arrow.to()).name().equals(PartyNames.PSAP))
            .toList();

    String service =
        requests.stream()
            .map(CallSummary::serviceOf)
            .filter(Objects::nonNull)
            .reduce((dialled, mapped) -> mapped)
            .map(urn -> urn.toString().substring("urn:service:".length()))
            .orElse("");
    State state = state(arrows, asked, answer);
    String outcome = answer == null ? "" : answer.label();
    String psap =
        answer == null || answer.status() >= 300 || service.isEmpty()
            ? ""
            : answerer(arrows, openings);
    String caller = requests.isEmpty() ? "" : caller(requests.get(0));

    StringJoiner words = new StringJoiner(" ").add(trace.callId()).add(service).add(state.name());
    words.add(outcome).add(psap).add(caller);
    requests.stream().limit(1).forEach(request -> addSearchedHeaders(request, words));
    trace.notes().forEach(note -> words.add(note.text()));
    return new CallSummary(
        trace.callId(),
        trace.revision(),
        first.transmission().time().toEpochMilli(),
        first.label(),
        requests.isEmpty() ? "" : shorten(dialled(requests.get(0))),
        shorten(service),
        shorten(caller),
        state,
        outcome,
        shorten(psap),
        tried.size(),
        answer == null ? null : ladder.millisAt(answer.transmission().time()),
        Printable.line(words.toString().toLowerCase(Locale.ROOT), LONGEST_WORDS));
  }

  /** Whether it holds every word of a search, in any letter case. */
  boolean matches(List<String> lowerCaseWords) {
    return lowerCaseWords.stream().allMatch(words::contains);
  }

  /** As opposed to a registration or a subscription. */
  @JsonIgnore
  boolean isCall() {
    return !service.isEmpty() || isCall(method);
  }

  static boolean isCall(String method) {
    return !List.of(Method.REGISTER, Method.SUBSCRIBE, Method.NOTIFY, Method.OPTIONS)
        .contains(method);
  }

  static @Nullable ServiceUrn serviceOf(SipRequest request) {
    return EmergencyIdentifiers.DEFAULT.serviceOf(request.uri().toString());
  }

  /** The Request-URI in short: {@code 112}, {@code sos.fire}. */
  static String dialled(SipRequest request) {
    Uri uri = request.uri();
    String user = uri.user();
    return user != null ? user : uri.toString().replaceFirst("(?i)^(urn:service:|sips?:)", "");
  }

  private static State state(List<Arrow> arrows, Arrow asked, @Nullable Arrow answer) {
    if (asked.message() == null) {
      return State.FAILED;
    }
    if (answer == null) {
      boolean rings = arrows.stream().anyMatch(a -> a.answers(asked) && a.status() > 100);
      return rings ? State.RINGING : State.CALLING;
    }
    if (answer.status() >= 400) {
      return answer.status() == 487 ? State.CANCELLED : State.FAILED;
    }
    if (answer.status() >= 300) {
      return State.REDIRECTED;
    }
    if (!asked.method().equals(Method.INVITE)) {
      return State.DONE;
    }
    // A BYE further on may only be releasing a PSAP that answered too late.
    int caller = asked.from();
    return arrows.stream()
            .anyMatch(
                a -> a.method().equals(Method.BYE) && (a.from() == caller || a.to() == caller))
        ? State.ENDED
        : State.LIVE;
  }

  /** The furthest hop that gave the answer which reached the caller. */
  private static String answerer(List<Arrow> arrows, List<Arrow> openings) {
    String tag = answeredTag(arrows, openings.get(0));
    List<Arrow> answered =
        openings.stream().filter(opening -> answeredTag(arrows, opening).equals(tag)).toList();
    return last(answered).map(a -> Arrow.nextHop(request(a)).addressOfRecord()).orElse("");
  }

  private static String answeredTag(List<Arrow> arrows, Arrow request) {
    return finalResponse(arrows, request)
        .filter(response -> response.status() < 300)
        .map(response -> ";" + Objects.requireNonNull(response.message()).toTag())
        .orElse("");
  }

  private static Optional<Arrow> finalResponse(List<Arrow> arrows, Arrow request) {
    return arrows.stream().filter(a -> a.answers(request) && a.status() >= 200).findFirst();
  }

  private static String caller(SipRequest request) {
    NameAddress from = request.address(HeaderName.FROM);
    if (from == null) {
      return request.from();
    }
    return from.displayName().isEmpty() ? from.uri().addressOfRecord() : from.displayName();
  }

  private static void addSearchedHeaders(SipRequest request, StringJoiner words) {
    words.add(request.startLine()).add(request.from());
    for (HeaderName name :
        List.of(
            HeaderName.P_PREFERRED_IDENTITY,
            HeaderName.CONTACT,
            HeaderName.P_ACCESS_NETWORK_INFO)) {
      request.lines(name).forEach(words::add);
    }
  }

  private static SipRequest request(Arrow opening) {
    return Objects.requireNonNull(opening.opening());
  }

  private static Optional<Arrow> last(List<Arrow> arrows) {
    return arrows.stream().reduce((earlier, later) -> later);
  }

  private static String shorten(String text) {
    return Printable.line(text, LONGEST_TEXT);
  }
}
