package dev.mayday.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.routing.RoutingData;
import dev.mayday.routing.RoutingSettings;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the benchmarks work on: the call of caller.xml, and routing data. */
final class Samples {
  static final String PIDF =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <presence xmlns="urn:ietf:params:xml:ns:pidf" \
      xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" \
      xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:gml="http://www.opengis.net/gml" \
      xmlns:gs="http://www.opengis.net/pidflo/1.0" entity="pres:anonymous@anonymous.invalid">
      <dm:device id="phone"><gp:geopriv><gp:location-info>
      <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>48.2123 16.3123</gml:pos>
      <gs:radius uom="urn:ogc:def:uom:EPSG::9001">25</gs:radius></gs:Circle>
      </gp:location-info><gp:usage-rules/><gp:method>GPS</gp:method></gp:geopriv>
      <dm:deviceID>urn:gsma:imei:35000000-123456-0</dm:deviceID></dm:device></presence>
      """;

  static final String MULTIPART =
      """
      --part
      Content-Type: application/sdp

      v=0
      o=- 1 1 IN IP4 127.0.0.1
      s=-
      c=IN IP4 127.0.0.1
      t=0 0
      m=audio 40000 RTP/AVP 97 8
      a=rtpmap:97 AMR-WB/16000
      a=rtpmap:8 PCMA/8000

      --part
      Content-Type: application/pidf+xml
      Content-ID: <position@phone.test>

      """
          + PIDF
          + "--part--\n";

  static final String ACCESS = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101";

  static final String INVITE =
      """
      INVITE urn:service:sos SIP/2.0
      Via: SIP/2.0/UDP 127.0.0.1:25000;branch=z9hG4bK-4711-123-0;rport
      Max-Forwards: 70
      Route: <sip:127.0.0.1:25060;lr>
      From: "Anonymous" <sip:anonymous@anonymous.invalid>;tag=4711t123
      To: <urn:service:sos>
      Call-ID: 123-4711@127.0.0.1
      CSeq: 1 INVITE
      Contact: <sip:127.0.0.1:25000;ob>;+sip.instance="<urn:gsma:imei:35000000-123456-0>"
      P-Access-Network-Info: %s
      Geolocation: <cid:position@phone.test>
      Geolocation-Routing: yes
      Accept: application/sdp, application/3gpp-ims+xml
      Content-Type: multipart/mixed;boundary=part
      Content-Length: %d

      %s"""
          .formatted(ACCESS, wire(MULTIPART).length, MULTIPART);

  private Samples() {}

  static RoutingData load(List<RoutingSettings.Boundaries> boundaries, @Nullable Path cells) {
    return RoutingData.load(
        new RoutingSettings(
            RoutingSettings.DEFAULT_PSAP,
            boundaries,
            List.of(),
            cells,
            null,
            List.of(),
            null,
            RoutingSettings.DEFAULT_LOCATION_TIMEOUT));
  }

  static byte[] wire(String text) {
    return text.replace("\n", "\r\n").getBytes(UTF_8);
  }
}
