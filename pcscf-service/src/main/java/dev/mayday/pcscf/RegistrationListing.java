package dev.mayday.pcscf;

import dev.mayday.sip.transport.NextHop;
import io.vertx.core.Future;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;

/** The answer to {@code GET /registrations}. */
record RegistrationListing(Node node) {
  Future<JsonArray> entries(int limit) {
    return node.registrations()
        .list(limit)
        .map(all -> new JsonArray(all.stream().limit(limit).map(this::entry).toList()));
  }

  private JsonObject entry(Registration registration) {
    NextHop flow = node.flowOf(registration);
    List<String> identities =
        registration.identities().all().stream().map(it -> it.uri().toString()).toList();
    RegEventDialog subscription = registration.subscription();
    return new JsonObject()
        .put("aor", registration.addressOfRecord())
        .put("identities", identities)
        .put("contact", registration.contact().toString())
        .put("emergency", registration.isEmergency())
        .put("roaming", node.isRoaming(registration))
        .put("flow", flow == null ? null : flow.toString())
        .put("serviceRoute", registration.serviceRoute())
        .put("subscribed", subscription != null && subscription.isEstablished())
        .put("expires", Instant.ofEpochMilli(registration.expires()).toString());
  }
}
