package dev.mayday.lab.psap;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The PSAPs that were set up or have been called. Any thread may use it. */
final class Directory {
  static final int LONGEST_NAME = 128;

  /** Callers can invent names, so those beyond this many are served but not listed. */
  private static final int MOST_LISTED = 10_000;

  /** One PSAP. */
  static final class Desk {
    private final String name;
    private final LongAdder calls = new LongAdder();
    private volatile Behaviour behaviour;

    private Desk(String name, Behaviour behaviour) {
      this.name = name;
      this.behaviour = behaviour;
    }

    String name() {
      return name;
    }

    Behaviour behaviour() {
      return behaviour;
    }

    void countCall() {
      calls.increment();
    }

    JsonObject toJson() {
      return JsonObject.of("name", name, "behaviour", behaviour.label(), "calls", calls.sum());
    }
  }

  private final Map<String, Desk> desks = new ConcurrentHashMap<>();
  private final Behaviour usual;

  Directory(PsapSettings settings) {
    usual = settings.usual();
    settings.psaps().forEach((name, behaviour) -> desks.put(name, new Desk(name, behaviour)));
  }

  /** TS 24.229 5.11.2: a PSTN PSAP is the Request-URI, and an IP PSAP the top Route. */
  Desk addressedBy(SipRequest request) {
    NameAddress route = request.address(HeaderName.ROUTE);
    String routed = route == null ? null : route.uri().user();
    String dialled = request.uri().user();
    String name = routed == null || (dialled != null && isNumber(dialled)) ? dialled : routed;
    return named(name == null ? "psap" : plain(name));
  }

  /** Whether the name is that of a PSAP in the PSTN. */
  static boolean isNumber(String name) {
    return name.startsWith("+");
  }

  private static String plain(String user) {
    int parameters = user.indexOf(';');
    return user.substring(0, Math.min(LONGEST_NAME, parameters <= 0 ? user.length() : parameters));
  }

  private Desk named(String name) {
    Desk desk = desks.get(name);
    if (desk != null) {
      return desk;
    }
    return desks.size() < MOST_LISTED
        ? desks.computeIfAbsent(name, unused -> new Desk(name, usual))
        : new Desk(name, usual);
  }

  /** Null if there is no room for another PSAP. */
  @Nullable Desk set(String name, Behaviour behaviour) {
    Desk desk = named(name);
    desk.behaviour = behaviour;
    return desks.get(name);
  }

  JsonArray toJson() {
    return new JsonArray(
        desks.values().stream()
            .sorted(Comparator.comparing(Desk::name))
            .map(Desk::toJson)
            .toList());
  }
}
