package dev.mayday.lab.phone;

import dev.mayday.location.Geolocation;
import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.mime.Body;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.SipRequest;
import java.net.URI;
import java.time.Instant;
import java.util.List;

/** Where a phone knows itself to be, as its requests convey it (RFC 6442). */
public final class OwnLocation {
  private final String geolocation;
  private final Body document;

  private OwnLocation(String uri, Body document) {
    this.geolocation = Geolocation.of(uri);
    this.document = document;
  }

  static OwnLocation byValue(Location location) {
    String id = Identifiers.tag() + "@phone.invalid";
    byte[] pidf = PidfLo.write(location, PidfLo.ANONYMOUS, Instant.now());
    return new OwnLocation(
        "cid:" + id, Body.of(PidfLo.MEDIA_TYPE, pidf).withHeader("Content-ID", "<" + id + ">"));
  }

  public static OwnLocation byReference(URI uri) {
    return new OwnLocation(uri.toString(), Body.EMPTY);
  }

  /** Gives a request this location and its body. */
  void convey(Editor<SipRequest> request, Body body) {
    request.add(HeaderName.GEOLOCATION, geolocation).add(HeaderName.GEOLOCATION_ROUTING, "yes");
    if (document.isEmpty()) {
      body.setOn(request);
    } else {
      Body.mixed(body.isEmpty() ? List.of(document) : List.of(body, document)).setOn(request);
    }
  }
}
