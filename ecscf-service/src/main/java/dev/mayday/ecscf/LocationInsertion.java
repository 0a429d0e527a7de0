package dev.mayday.ecscf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.location.Geolocation;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts the location that an LRF gave into the request for a PSAP (TS 24.229 5.11.3 d and e). */
final class LocationInsertion {
  private static final String EXTERNAL_BODY = "message/external-body";

  private LocationInsertion() {}

  /** The HTTP or HTTPS URI that a 3xx gives as content indirection (RFC 4483), or null. */
  static @Nullable String externalBodyOf(SipResponse redirect) {
    String contentType = redirect.header(HeaderName.CONTENT_TYPE);
    if (contentType == null) {
      return null;
    }
    // The type says it all, so some LRFs send no content.
    String uri = urlOf(MediaType.parse(contentType));
    for (Body part : Body.of(redirect).leaves()) {
      uri = uri != null ? uri : urlOf(part.type());
    }
    return uri;
  }

  private static @Nullable String urlOf(MediaType type) {
    boolean isUrl = type.is(EXTERNAL_BODY) && "URL".equalsIgnoreCase(type.parameter("access-type"));
    String url = isUrl ? type.parameter("URL") : null;
    // RFC 2017 3.1: a long URL is folded, and the white space is no part of it.
    Uri uri = url == null ? null : Uri.parse(url.replace(" ", "").replace("\t", ""));
    return uri != null && (uri.scheme().equals("http") || uri.scheme().equals("https"))
        ? uri.toString()
        : null;
  }

  /** Of a Contact's URI headers, none but those that convey location is applied. */
  static void apply(
      Redirection redirection, Psap psap, SipRequest received, Editor<SipRequest> request) {
    Map<String, byte[]> headers = psap.contact().headers();
    String geolocation = text(headers, "geolocation");
    if (!geolocation.isEmpty()) {
      request.set(HeaderName.GEOLOCATION, bracketed(geolocation));
    }
    String routing = text(headers, "geolocation-routing");
    if (!routing.isEmpty()) {
      request.set(HeaderName.GEOLOCATION_ROUTING, routing);
    }
    byte[] content = headers.get("body");
    if (content != null && content.length > 0) {
      Body body = Body.of(typeOf(text(headers, "content-type"), content), content);
      withOffer(identified(body, geolocation), Body.of(received)).setOn(request);
    }
    String reference = redirection.locationUri();
    if (reference != null && !geolocation.contains(reference)) {
      request.add(HeaderName.GEOLOCATION, Geolocation.of(reference)); // RFC 6442 4.1: as the last
    }
  }

  private static String text(Map<String, byte[]> headers, String name) {
    byte[] value = headers.get(name);
    return value == null ? "" : new String(value, UTF_8).strip();
  }

  /** TS 24.229 5.12.2 speaks of a bare URI, where the header needs angle brackets. */
  private static String bracketed(String geolocation) {
    return geolocation.indexOf('<') >= 0 ? geolocation : Geolocation.of(geolocation);
  }

  /** The standard gives the body no type, so it is told by its look where the LRF names none. */
  private static String typeOf(String declared, byte[] content) {
    MediaType type = MediaType.parse(declared);
    if (!declared.isEmpty() && (!type.isMultipart() || type.parameter("boundary") != null)) {
      return declared;
    }
    String text = new String(content, ISO_8859_1).strip();
    if (text.startsWith("v=0")) {
      return MediaType.SDP;
    }
    String boundary = text.startsWith("<") ? null : boundaryIn(text);
    if (boundary == null) {
      return text.contains("presence") ? MediaType.PIDF : "application/octet-stream";
    }
    String multipart = type.isMultipart() ? type.name() : "multipart/mixed";
    return multipart
        + ";boundary="
        + (Syntax.isToken(boundary) ? boundary : Syntax.quote(boundary));
  }

  /** The first delimiter, after any preamble. */
  private static @Nullable String boundaryIn(String text) {
    int start = ("\n" + text).indexOf("\n--");
    int end = start < 0 ? -1 : text.indexOf('\n', start);
    return end < 0 ? null : text.substring(start + 2, end).strip();
  }

  /** A location object that came alone needs the Content-ID that Geolocation points to. */
  private static Body identified(Body body, String geolocation) {
    if (body.type().is(MediaType.PIDF)) {
      for (String uri : Geolocation.uris(Syntax.split(geolocation))) {
        if (Geolocation.isByValue(uri)) {
          return body.withHeader("Content-ID", "<" + Syntax.unescape(uri.substring(4)) + ">");
        }
      }
    }
    return body;
  }

  /** The LRF should have included the caller's body. If it has not, the call keeps its media. */
  private static Body withOffer(Body replacement, Body callers) {
    if (replacement.find(MediaType.SDP) != null || callers.isEmpty()) {
      return replacement;
    }
    boolean lacksCallers = callers.find(MediaType.SDP) != null || replacement.parts().isEmpty();
    return lacksCallers
        ? callers.without(part -> part.type().is(MediaType.PIDF)).with(replacement)
        : replacement;
  }
}
