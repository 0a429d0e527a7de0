package dev.mayday.location;

import dev.mayday.location.Location.Confidence;
import dev.mayday.location.Location.Distribution;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * Takes the first shape and the first civic address of a document, in one pass. It goes by local
 * names, since real documents get namespaces and nesting wrong and are clear all the same.
 */
final class PidfLoReader {
  private static final int MAX_FIELDS = 48;
  private static final int MAX_TEXT = 200;

  // RFC 5491 section 3, rule 8: a device's location comes before a tuple's, and a person's last.
  private static final int DEVICE = 0;
  private static final int TUPLE = 1;
  private static final int PERSON = 2;
  private static final int NONE = 3;

  private final XMLStreamReader reader;
  private @Nullable Shape shape;
  private int shapeRank = NONE;
  private @Nullable CivicAddress civic;
  private int civicRank = NONE;
  private @Nullable String method;
  private @Nullable Confidence confidence;
  private @Nullable List<String> uris;
  private String whyNone = "holds no position";

  // Of the geopriv element that is being read.
  private @Nullable String itsMethod;
  private @Nullable Confidence itsConfidence;

  private PidfLoReader(XMLStreamReader reader) {
    this.reader = reader;
  }

  static LocationReading read(XMLStreamReader reader) throws XMLStreamException {
    if (Xml.name(reader).equals("error")) {
      String code = reader.getAttributeValue(null, "code");
      return new LocationReading.Missing("is the HELD error " + shortened(String.valueOf(code)));
    }
    PidfLoReader document = new PidfLoReader(reader);
    document.element(TUPLE);
    return document.result();
  }

  private LocationReading result() {
    if (shape != null || civic != null) {
      return new LocationReading.Found(new Location(shape, civic, method, confidence));
    }
    return uris == null ? new LocationReading.Missing(whyNone) : new LocationReading.Referred(uris);
  }

  private void element(int rank) throws XMLStreamException {
    String name = Xml.name(reader);
    switch (name) {
      case "device" -> children(DEVICE);
      case "person" -> children(PERSON);
      case "geopriv" -> geopriv(rank);
      case "civicAddress" -> civic(rank);
      case "confidence" -> confidence();
      case "method" -> itsMethod = shortened(Xml.text(reader));
      case "locationURI" -> {
        uris = uris == null ? new ArrayList<>() : uris;
        uris.add(Xml.text(reader));
      }
      // The address of a data provider is not the caller's, nor is an offset (RFC 7035) a place.
      case "provided-by", "usage-rules", "relative-location" -> Xml.skip(reader);
      default -> {
        if (ShapeReader.isShape(name)) {
          shape(rank);
        } else {
          children(rank);
        }
      }
    }
  }

  private void children(int rank) throws XMLStreamException {
    while (Xml.nextChild(reader)) {
      element(rank);
    }
  }

  private void geopriv(int rank) throws XMLStreamException {
    int shapeBefore = shapeRank;
    int civicBefore = civicRank;
    itsMethod = null;
    itsConfidence = null;
    children(rank);
    if (shapeRank != shapeBefore || (shape == null && civicRank != civicBefore)) {
      method = itsMethod == null || itsMethod.isEmpty() ? null : itsMethod;
      confidence = shape == null ? null : itsConfidence;
    }
  }

  private void shape(int rank) throws XMLStreamException {
    try {
      Shape read = ShapeReader.read(reader);
      if (read != null && isNullIsland(read)) {
        whyNone = "holds the position 0, 0, which phones send when they have none";
      } else if (read != null && rank < shapeRank) {
        shape = read;
        shapeRank = rank;
      }
    } catch (IllegalArgumentException e) {
      whyNone = "holds a shape that cannot be used: " + e.getMessage();
    }
  }

  private void civic(int rank) throws XMLStreamException {
    Map<String, String> fields = new LinkedHashMap<>();
    while (Xml.nextChild(reader)) {
      String field = field();
      String value = Xml.text(reader);
      if (field != null && !value.isEmpty() && fields.size() < MAX_FIELDS) {
        fields.putIfAbsent(field, shortened(value));
      }
    }
    // ZZ is ISO 3166's unknown country, which Android sends.
    fields.remove("country", "ZZ");
    if (!fields.isEmpty() && (rank < civicRank || (civic != null && civic.isOnlyCountry()))) {
      civic = new CivicAddress(fields);
      civicRank = rank;
    }
  }

  private @Nullable String field() {
    String name = Xml.name(reader);
    String field = CivicAddress.field(name);
    String namespace = reader.getNamespaceURI();
    if (field != null || namespace == null) {
      return field;
    }
    boolean extension =
        !namespace.isEmpty()
            && !namespace.equals(PidfLo.CIVIC)
            && namespace.length() + name.length() <= MAX_TEXT
            && Xml.isName(name);
    return extension ? "{" + namespace + "}" + name : null;
  }

  private void confidence() throws XMLStreamException {
    String pdf = reader.getAttributeValue(null, "pdf");
    double percent = Numbers.one(Xml.text(reader));
    if (Confidence.isPercent(percent)) {
      Distribution other =
          "rectangular".equals(pdf) ? Distribution.RECTANGULAR : Distribution.UNKNOWN;
      itsConfidence = new Confidence(percent, "normal".equals(pdf) ? Distribution.NORMAL : other);
    }
  }

  private static boolean isNullIsland(Shape shape) {
    Position center = shape.center();
    return center.latitude() == 0 && center.longitude() == 0;
  }

  private static String shortened(String text) {
    return text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) : text;
  }
}
