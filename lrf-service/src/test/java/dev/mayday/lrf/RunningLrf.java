package dev.mayday.lrf;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.service.Service;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Http;
import dev.mayday.testing.Messages;
import dev.mayday.testing.Ports;
import dev.mayday.testing.ScriptedPeer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/**
 * An LRF on free ports. North is from 48 to 49 degrees and south from 47 to 48, both from 16 to 17
 * east; the one cell is in the south.
 */
final class RunningLrf implements AutoCloseable {
  static final String CELL = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101";
  static final String DEFAULT = "default-psap: sip:default@psap.test\n";

  final InetSocketAddress sip =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free());
  final String base = "http://127.0.0.1:" + Ports.free();
  private final Service service;

  /** The settings follow those of the ports and the data. */
  RunningLrf(Path folder, String settings) {
    String ports =
        """
        sip: {listen: "127.0.0.1:%d", t1: 100ms}
        http: {listen: "%s", token: sesame}
        """
            .formatted(sip.getPort(), base.substring("http://".length()));
    service = Lrf.ROLE.start(settings(folder, ports + settings));
  }

  static Path settings(Path folder, String more) {
    if (!Files.exists(folder.resolve("areas.geojson"))) {
      write(
          folder.resolve("areas.geojson"),
          "[" + area("north", 48, 49) + "," + area("south", 47, 48) + "]");
    }
    write(
        folder.resolve("cells.csv"),
        "radio,mcc,net,area,cell,lon,lat,range\nLTE,1,1,1,257,16.5,47.5,900");
    String data = "boundaries: [{file: areas.geojson}]\ncells: cells.csv\n";
    return write(
        folder.resolve("lrf.yaml"), data + (more.contains("default-psap") ? "" : DEFAULT) + more);
  }

  static String area(String name, double south, double north) {
    return """
        {"type": "Feature", "properties": {"DsplayName": "%1$s", "ServiceURI": "sip:%1$s@psap.test"},
         "geometry": {"type": "Polygon", "coordinates": [[[16,%2$s],[17,%2$s],[17,%3$s],[16,%3$s]]]}}
        """
        .formatted(name, south, north);
  }

  static Path write(Path file, String text) {
    try {
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Editor<SipRequest> invite() {
    return Messages.request(Method.INVITE, "urn:service:sos");
  }

  static Editor<SipRequest> inviteFromCell() {
    return invite().add(HeaderName.P_ACCESS_NETWORK_INFO, CELL);
  }

  static Editor<SipRequest> inviteFrom(double latitude) {
    return invite().body(PidfLo.MEDIA_TYPE, pidf(latitude));
  }

  static byte[] pidf(double latitude) {
    Shape circle = new Shape.Circle(new Position(latitude, 16.5), 25);
    return PidfLo.write(Location.of(circle, "GPS"), PidfLo.ANONYMOUS, Instant.EPOCH);
  }

  /** The Contacts' URIs with no headers. */
  static List<String> psaps(SipResponse response) {
    return response.addresses(HeaderName.CONTACT).stream()
        .map(contact -> contact.uri().withoutHeaders().toString())
        .toList();
  }

  /** A URI header of a Contact, or null. */
  static String uriHeader(SipResponse response, int contact, String name) {
    byte[] value = response.addresses(HeaderName.CONTACT).get(contact).uri().headers().get(name);
    return value == null ? null : new String(value, StandardCharsets.UTF_8);
  }

  /** The path of the first Contact's location URI. */
  static String locationPath(SipResponse response) {
    return URI.create(uriHeader(response, 0, "geolocation").replaceAll("^<|>$", "")).getPath();
  }

  static String key(SipResponse response) {
    return response.header(HeaderName.P_ASSERTED_IDENTITY);
  }

  static String place(HttpResponse<String> response) {
    assertThat(response.statusCode()).isEqualTo(200);
    return PidfLo.read(response.body().getBytes(StandardCharsets.UTF_8)).location().describe();
  }

  SipResponse redirect(ScriptedPeer ecscf, Editor<SipRequest> request) {
    return redirect(ecscf, request, Protocol.UDP);
  }

  SipResponse redirect(ScriptedPeer ecscf, Editor<SipRequest> request, Protocol protocol) {
    SipRequest sent = ecscf.send(request, sip, protocol);
    SipResponse response = ecscf.expectFinal(sent);
    if (sent.is(Method.INVITE)) {
      ecscf.sendBytes(ScriptedPeer.ackOf(sent, response).toBytes(), sip, protocol);
    }
    assertThat(response.status()).isEqualTo(300);
    return response;
  }

  /** With the token. */
  HttpResponse<String> guarded(String method, String path, String body) {
    return http(method, path, body, "Authorization", "Bearer sesame");
  }

  HttpResponse<String> http(String method, String path, String body, String... headers) {
    return Http.send(method, base + path, body, headers);
  }

  double metric(String name, String... labels) {
    return Http.metric(base, name, labels);
  }

  double freeKeys() {
    return metric("mayday_reference_keys_free");
  }

  @Override
  public void close() {
    service.close();
  }
}
