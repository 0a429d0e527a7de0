package dev.mayday.lab.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.service.HepPacket;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a node said about a call in a HEP log packet: one of Mayday's reasons, or a line of other
 * equipment's log.
 *
 * @param shape the caller's, as a GeoJSON geometry
 */
record Note(Instant time, String node, String topic, String text, @Nullable String shape) {
  static Note of(HepPacket packet, String node) {
    String payload = new String(packet.payload(), UTF_8).strip();
    JsonObject json = jsonOrEmpty(payload);
    if (json.getValue("topic") instanceof String topic
        && json.getValue("text") instanceof String text) {
      String shape = json.getValue("shape") instanceof JsonObject value ? value.encode() : null;
      return new Note(packet.time(), node, topic, text, shape);
    }
    return new Note(packet.time(), node, "log", payload, null);
  }

  private static JsonObject jsonOrEmpty(String payload) {
    try {
      return payload.startsWith("{") ? new JsonObject(payload) : new JsonObject();
    } catch (DecodeException plainText) {
      return new JsonObject();
    }
  }

  int weight() {
    return 2 * (topic.length() + text.length() + (shape == null ? 0 : shape.length()));
  }
}
