package dev.mayday.lab.psap;

import dev.mayday.location.Location;
import dev.mayday.location.Position;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a call taker would see of one call or message. The call's loop writes it, and any thread may
 * read it. It keeps no message, and only so much of each text.
 */
final class CallRecord {
  private static final int LONGEST_TEXT = 1000;
  private static final int MOST_SIGHTINGS = 16;
  private static final int MOST_IDENTITIES = 2;

  /** How far the call has come. */
  enum State {
    RINGING,
    ANSWERED,
    ENDED,
    CANCELLED,
    BUSY,
    IGNORED,
    DECLINED
  }

  /** How a location reached the PSAP. */
  enum Way {
    VALUE,
    REFERENCE,
    KEY
  }

  private record Sighting(Way way, Location location, Instant time) {}

  private final long millis = System.currentTimeMillis();
  private final String callId;
  private final String psap;
  private final String method;
  private final String target;
  private final String from;
  private final List<String> asserted = new ArrayList<>(MOST_IDENTITIES);
  private volatile State state = State.RINGING;
  private volatile List<Sighting> sightings = List.of();
  private volatile @Nullable String text;
  private volatile @Nullable String problem;
  private volatile boolean forgotten;

  CallRecord(String psap, SipRequest request) {
    this.psap = psap;
    callId = clipped(request.callId());
    method = request.method();
    target = clipped(request.uri().toString());
    NameAddress sender = request.address(HeaderName.FROM);
    from = sender == null ? "" : clipped(sender.uri().toString());
    for (NameAddress identity : request.addresses(HeaderName.P_ASSERTED_IDENTITY)) {
      if (asserted.size() < MOST_IDENTITIES) {
        asserted.add(clipped(identity.uri().toString()));
      }
    }
  }

  private static String clipped(String text) {
    return text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) : text;
  }

  String callId() {
    return callId;
  }

  String psap() {
    return psap;
  }

  String from() {
    return from;
  }

  List<String> asserted() {
    return asserted;
  }

  void moveTo(State next) {
    state = next;
  }

  void read(String message) {
    text = clipped(message);
  }

  /** Why the last look-up gave no location. */
  void missed(String why) {
    problem = clipped(why);
  }

  /** Nobody can see it any more, so it need not be kept current. */
  void forget() {
    forgotten = true;
  }

  boolean isWatched() {
    return !forgotten && (state == State.RINGING || state == State.ANSWERED);
  }

  /** False if that way told the same last time: it then does not hide what another told since. */
  boolean see(Way way, Location location) {
    Location last = null;
    for (Sighting earlier : sightings) {
      last = earlier.way() == way ? earlier.location() : last;
    }
    if (location.equals(last)) {
      return false;
    }
    List<Sighting> all = new ArrayList<>(sightings);
    all.add(new Sighting(way, location, Instant.now()));
    if (all.size() > MOST_SIGHTINGS) {
      all.remove(0);
    }
    sightings = all;
    return true;
  }

  JsonObject toJson() {
    List<JsonObject> locations = sightings.stream().map(CallRecord::toJson).toList();
    return new JsonObject()
        .put("callId", callId)
        .put("time", Instant.ofEpochMilli(millis).toString())
        .put("psap", psap)
        .put("method", method)
        .put("target", target)
        .put("from", from)
        .put("asserted", new JsonArray(asserted))
        .put("state", label(state))
        .put("text", text)
        .put("location", locations.isEmpty() ? null : locations.get(locations.size() - 1))
        .put("locations", new JsonArray(locations))
        .put("locationProblem", problem);
  }

  private static JsonObject toJson(Sighting sighting) {
    Location location = sighting.location();
    JsonObject json =
        JsonObject.of(
            "by", label(sighting.way()),
            "time", sighting.time().toString(),
            "text", location.describe());
    if (location.shape() != null) {
      Position center = location.shape().center();
      json.put("latitude", center.latitude()).put("longitude", center.longitude());
    }
    return json;
  }

  static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public String toString() {
    String who = asserted.isEmpty() ? from : from + " (" + String.join(", ", asserted) + ")";
    String said = text == null ? "" : ", saying \"" + text + "\"";
    return psap + ": " + method + " " + target + " from " + who + said + ": " + label(state);
  }
}
