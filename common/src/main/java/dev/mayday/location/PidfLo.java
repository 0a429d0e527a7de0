package dev.mayday.location;

import dev.mayday.location.Location.Confidence;
import dev.mayday.mime.MediaType;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import javax.xml.stream.XMLStreamException;

/** The location object of RFC 4119 and RFC 5491. Reading is lenient; what is written is valid. */
public final class PidfLo {
  public static final String MEDIA_TYPE = MediaType.PIDF;

  /** The entity of a document that names nobody. */
  public static final String ANONYMOUS = "pres:anonymous@anonymous.invalid";

  static final String CIVIC = "urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr";

  private PidfLo() {}

  /** Reads a PIDF-LO, or a HELD response. */
  public static LocationReading read(byte[] document) {
    try {
      return Xml.read(document, PidfLoReader::read);
    } catch (XMLStreamException e) {
      try {
        return Xml.readWithoutNamespaces(document, PidfLoReader::read);
      } catch (XMLStreamException again) {
        return new LocationReading.Missing("is not readable XML: " + Xml.cause(again));
      }
    }
  }

  /**
   * Writes a PIDF-LO.
   *
   * @param entity the URI of whom it is about; {@link #ANONYMOUS} stands in for one that is no URI
   * @param found when the location was learnt
   */
  public static byte[] write(Location location, String entity, Instant found) {
    XmlWriter xml = new XmlWriter();
    write(location, entity, found, xml);
    return xml.toBytes();
  }

  static void write(Location location, String entity, Instant found, XmlWriter xml) {
    xml.start("presence")
        .attribute("xmlns", "urn:ietf:params:xml:ns:pidf")
        .attribute("xmlns:gp", "urn:ietf:params:xml:ns:pidf:geopriv10")
        .attribute("entity", isUri(entity) ? entity : ANONYMOUS);
    xml.start("tuple").attribute("id", "location").start("status").start("gp:geopriv");
    xml.start("gp:location-info");
    if (location.shape() != null) {
      xml.attribute("xmlns:gml", "http://www.opengis.net/gml")
          .attribute("xmlns:gs", "http://www.opengis.net/pidflo/1.0");
      Gml.write(location.shape(), xml);
      if (location.confidence() != null) {
        write(location.confidence(), xml);
      }
    }
    if (location.civic() != null) {
      write(location.civic(), xml);
    }
    xml.end().start("gp:usage-rules").end();
    if (location.method() != null) {
      xml.element("gp:method", location.method());
    }
    xml.end().end().element("timestamp", dateTime(found)).end().end();
  }

  static String dateTime(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  /** Whether the text is an absolute URI that a schema's anyURI takes. */
  static boolean isUri(String text) {
    try {
      return new URI(text).isAbsolute() && text.indexOf('[') < 0;
    } catch (URISyntaxException e) {
      return false;
    }
  }

  private static void write(Confidence confidence, XmlWriter xml) {
    xml.start("confidence")
        .attribute("xmlns", "urn:ietf:params:xml:ns:geopriv:conf")
        .attribute("pdf", confidence.distribution().name().toLowerCase(Locale.ROOT))
        .text(Position.decimal(confidence.percent()))
        .end();
  }

  private static void write(CivicAddress civic, XmlWriter xml) {
    xml.start("civicAddress").attribute("xmlns", CIVIC);
    civic
        .fields()
        .forEach(
            (field, value) -> {
              int end = field.lastIndexOf('}');
              String namespace = end < 0 ? CIVIC : field.substring(1, end);
              if (end < 0) {
                xml.element(field, value);
              } else if (isExtension(namespace)) {
                xml.start(field.substring(end + 1)).attribute("xmlns", namespace).text(value).end();
              }
            });
    xml.end();
  }

  /** An element of one of the document's own namespaces would be validated as what it claims. */
  private static boolean isExtension(String namespace) {
    return isUri(namespace)
        && !namespace.startsWith("http://www.opengis.net/")
        && !namespace.startsWith("http://www.w3.org/")
        && (!namespace.startsWith("urn:ietf:") || namespace.startsWith(CIVIC + ":"));
  }
}
