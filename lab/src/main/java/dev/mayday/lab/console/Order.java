package dev.mayday.lab.console;

import dev.mayday.lab.phone.Dialling;
import dev.mayday.location.CellId;
import dev.mayday.location.Position;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A call that the page asks for.
 *
 * @param caller the name of one of the kinds of caller on offer
 */
record Order(Dialling dialling, String caller) {
  static final String UNREGISTERED = "Unregistered";

  private static final List<String> KEYS = List.of("target", "caller", "at", "cell", "private");

  /**
   * Reads a request's body.
   *
   * @throws IllegalArgumentException with a message for people
   */
  static Order parse(String body) {
    JsonObject json = object(body);
    String target = text(json, "target");
    if (target == null) {
      throw new IllegalArgumentException("A call needs a target, such as 112 or sos.fire");
    }
    if (!(json.getValue("private", false) instanceof Boolean isPrivate)) {
      throw new IllegalArgumentException("private must be true or false");
    }
    String at = text(json, "at");
    String cell = text(json, "cell");
    String caller = text(json, "caller");
    Dialling dialling = Dialling.of(target).askingWhy();
    dialling = at == null ? dialling : dialling.at(Position.parse(at));
    dialling = cell == null ? dialling : dialling.in(CellId.parse(cell));
    return new Order(
        isPrivate ? dialling.privately() : dialling, caller == null ? UNREGISTERED : caller);
  }

  private static JsonObject object(String body) {
    JsonObject json;
    try {
      json = new JsonObject(body);
    } catch (DecodeException e) {
      throw new IllegalArgumentException("The body must be a JSON object with " + KEYS, e);
    }
    if (!KEYS.containsAll(json.fieldNames())) {
      throw new IllegalArgumentException("The only keys of a call are " + KEYS);
    }
    return json;
  }

  private static @Nullable String text(JsonObject json, String key) {
    Object value = json.getValue(key);
    if (value != null && !(value instanceof String)) {
      throw new IllegalArgumentException(key + " must be a string");
    }
    return (String) value;
  }
}
