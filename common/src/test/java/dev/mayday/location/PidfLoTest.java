package dev.mayday.location;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.location.Location.Confidence;
import dev.mayday.location.Location.Distribution;
import dev.mayday.location.LocationReading.Missing;
import dev.mayday.testing.Schemas;
import dev.mayday.testing.TestData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PidfLoTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
  private static final String POINT = "<Point><pos>48.2 16.3</pos></Point>";

  private static final String STATED =
      """
      DeviceAndPerson: within 50 m of 34.247493, -118.791885, at the address US, CA, Simi Valley, Stonebrook, Street, 311, 93065 (802.11)
      DeviceCircleDynamic1: within 100 m of 42.5463, -73.2512 (gps)
      DeviceCircleLocation: within 50 m of 41.760537, -88.261914 (802.11)
      DeviceCircleWithConfidence: within 50 m of 41.760537, -88.261914 (802.11)
      DeviceCivicLocation: at the address US, IL, KANE, AURORA, E, NEW YORK, ST, 2106, AURORA (802.11)
      DeviceDynamicOnly1: holds no position
      DevicePointLocation: at 41.772035, -88.473291 (802.11)
      PersonDeviceCivicCircleLocation: within 50 m of 34.268544, -118.666519, at the address US, CA, Simi Valley, Kay, Ave, 1657, 93063 (802.11)
      PidfLoProvidedByByReference: within 50 m of 34.247493, -118.791885, at the address US, CA, Any City, Main, Street, 311, 91234 (802.11)
      PidfLoProvidedByByValue: within 50 m of 34.247493, -118.791885, at the address US, CA, Any City, Main, Street, 311, 91234 (802.11)
      RFC5491TupleArcBandLocation: 3594 to 4148 m from -43.5723, 153.2176, on a bearing of 20 to 40 degrees (TA-NMR)
      RFC5491TupleCircleLocation: within 850.24 m of 42.5463, -73.2512 (OTDOA)
      RFC5491TupleCivicLocation: at the address US, New York, New York, Broadway, 123, Suite 75, 10027-0401
      RFC5491TupleEllipseLocation: within 1275 by 670 m of 42.5463, -73.2512 (Device-Assisted_A-GPS)
      RFC5491TupleEllipsoidLocation: within 7.7156 by 3.31 m of 42.5463, -73.2512, at an altitude of 26.3 m (Hybrid_A-GPS)
      RFC5491TuplePointLocation: at 37.775, -122.4194444
      RFC5491TuplePolygonCompactLocation: in a polygon of 6 corners around 43.2776667, -73.272 (Wiremap)
      RFC5491TuplePolygonLocation: in a polygon of 6 corners around 43.2776667, -73.272 (Wiremap)
      RFC5491TuplePrismLocation: in a polygon of 4 corners around 42.606844, -73.298157, at an altitude of 36.6 m (Wiremap)
      RFC5491TupleSphereLocation: within 850.24 m of 42.5463, -73.2512, at an altitude of 26.3 m (Device-Based_A-GPS)
      RFC6848CivicExtendedExample1: at the address UK, Devon, Monkokehampton, Deckport, Cross, 21451338
      RFC6848Figure7Example: at the address US, CA, Sacramento, I5, 248, 22-109-689
      RFC6848Figure8Example: at the address US, CA, Sacramento, Colorado, 223, Boulevard, A
      RFC6848Section3.4Example: at the address US, CA, 2471, AQ-374-4(c), LAX, Tom Bradley, G, 36B
      """;

  @Test
  void everyPublishedExampleGivesThePlaceThatItStates() throws IOException {
    StringBuilder read = new StringBuilder();
    for (Path file : TestData.files("pidf-lo/ng911lib")) {
      String name = file.getFileName().toString().replace(".xml", "");
      read.append(name)
          .append(": ")
          .append(describe(PidfLo.read(Files.readAllBytes(file))))
          .append('\n');
    }
    assertThat(read.toString()).isEqualTo(STATED);
  }

  @Test
  void everyAndroidDocumentGivesViennaOrNoPosition() throws IOException {
    List<Path> files = TestData.files("pidf-lo/android");
    assertThat(files).hasSize(19);
    for (Path file : files) {
      Location location = PidfLo.read(Files.readAllBytes(file)).location();
      if (file.toString().matches(".*(WithoutPosition|PositionUnknown).*")) {
        assertThat(
                location == null || (location.shape() == null && location.civic().isOnlyCountry()))
            .as("%s", file)
            .isTrue();
      } else {
        assertThat(location.shape().center()).as("%s", file).hasToString("48.2085, 16.3731");
        assertThat(location.shape().reach()).isEqualTo(25);
      }
    }
  }

  @Test
  void whateverIsReadIsWrittenValidlyAndReadsBackTheSame() throws IOException {
    for (Path file : TestData.files("pidf-lo")) {
      Location location = PidfLo.read(Files.readAllBytes(file)).location();
      if (location != null) {
        byte[] written = PidfLo.write(location, "pres:someone@lab.test", NOW);
        Schemas.assertValid(Schemas.PIDF_LO, written);
        Schemas.assertValid(Schemas.HELD, Held.response(location, PidfLo.ANONYMOUS, NOW));
        Location again = PidfLo.read(written).location();
        assertThat(again.describe()).isEqualTo(location.describe());
        assertThat(again.shape())
            .usingRecursiveComparison()
            .withEqualsForType((a, b) -> a.equals(b) || Math.abs(a - b) < 1e-6, Double.class)
            .isEqualTo(location.shape());
        assertThat(again.civic()).isEqualTo(location.civic());
        assertThat(again.confidence()).isEqualTo(location.confidence());
      }
    }
  }

  @Test
  void aCallersTextStaysTextInAValidDocument() {
    Map<String, String> fields = new HashMap<>();
    fields.put("NAM", "</NAM><x>&\u0001\uD800]]>");
    fields.put("{http://www.opengis.net/gml}Point", "not a point");
    Location location =
        new Location(
            new Shape.Sphere(new Position(1e-6, 2), 1e7),
            new CivicAddress(fields),
            "<GPS>",
            new Confidence(95, Distribution.NORMAL));
    byte[] written = PidfLo.write(location, "not a URI %", NOW);
    Schemas.assertValid(Schemas.PIDF_LO, written);
    assertThat(PidfLo.read(written).location().civic().get("NAM"))
        .isEqualTo("</NAM><x>&\uFFFD\uFFFD]]>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <gml:Point><gml:pos>48.2 16.3</gml:pos></gml:Point>                  | at 48.2, 16.3
          <Point><pos>+4.82e1, 16.3</pos></Point>                              | at 48.2, 16.3
          <Point><pos><![CDATA[48.2]]> <!-- x -->16.3</pos></Point>            | at 48.2, 16.3
          <Circle><radius>9,5</radius><pos>48.2 16.3</pos></Circle>            | within 9.5 m of 48.2, 16.3
          <Circle><pos>48.2 16.3</pos><radius>unknown</radius></Circle>        | at 48.2, 16.3
          <Circle><pos>48.2 16.3</pos><radius>-1</radius></Circle>             | at 48.2, 16.3
          <Circle><pointProperty><Point><pos>1 2</pos></Point></pointProperty><radius>3</radius></Circle> | within 3 m of 1, 2
          <Polygon><posList>1 1 1 4 4 1</posList></Polygon>                    | in a polygon of 3 corners around 2, 2
          <Polygon><posList>1 1 9 1 4 9 4 1 9 1 1 9</posList></Polygon>        | in a polygon of 3 corners around 2, 2
          <Point><pos>91 1</pos></Point><Point><pos>1 2</pos></Point>          | at 1, 2
          <Point><pos/></Point>                                                | holds no position
          <Point><pos>0.0 0.0</pos></Point>                                    | holds the position 0, 0
          <Point><pos>116.3 48.2</pos></Point>                                 | a latitude must be from -90 to 90
          <Point><pos>NaN 1</pos></Point>                                      | is not a number
          <Point><pos>48.2</pos></Point>                                       | two or three coordinates
          <Point srsName="EPSG:3857"><pos>1 2</pos></Point>                    | not WGS 84
          <Point><pos>&e;</pos></Point>                                        | is not readable XML
          """)
  void aClearDocumentIsReadAndAnUnclearOneSaysWhyNot(String shape, String expected) {
    assertThat(describe(PidfLo.read(document(shape).getBytes(UTF_8)))).contains(expected);
  }

  @Test
  void aDevicesLocationComesBeforeAPersons() {
    String both =
        "<presence><person><geopriv><Point><pos>1 2</pos></Point><method>Manual</method></geopriv></person>"
            + "<device><geopriv>"
            + POINT
            + "<method>GPS</method></geopriv></device></presence>";
    assertThat(describe(PidfLo.read(both.getBytes(UTF_8)))).isEqualTo("at 48.2, 16.3 (GPS)");
  }

  @Test
  void blankLinesBeforeTheDocumentBytesAfterItAndUtf16DoNoHarm() {
    String padded = "\r\n <?xml version='1.0'?>" + document(POINT) + "\0junk";
    assertThat(describe(PidfLo.read(padded.getBytes(UTF_8)))).isEqualTo("at 48.2, 16.3");
    assertThat(describe(PidfLo.read(document(POINT).getBytes(UTF_16)))).isEqualTo("at 48.2, 16.3");
  }

  @Test
  void aDtdIsRefused() {
    String withDtd = "<!DOCTYPE presence [<!ENTITY e '48.2 16.3'>]>" + document(POINT);
    assertThat(describe(PidfLo.read(withDtd.getBytes(UTF_8)))).contains("a DTD is not allowed");
  }

  @Test
  void sixtyFourLevelsAreReadAndOneMoreIsRefused() {
    assertThat(describe(nested(62))).isEqualTo("at 48.2, 16.3");
    assertThat(describe(nested(63))).contains("Depth limit (64)");
  }

  @Property(seed = "1", tries = 300)
  void aDecimalIsReadExactly(@ForAll @DoubleRange(min = -180, max = 180) @Scale(13) double value) {
    assertThat(Numbers.one(Double.toString(value))).isEqualTo(value);
  }

  @Property(seed = "2", tries = 300)
  void noBytesMakeTheReaderThrow(@ForAll byte[] noise, @ForAll int at) {
    byte[] bytes = ("<?xml version='1.0' encoding='UTF-8'?>" + document(POINT)).getBytes(UTF_8);
    for (int i = 0; i < Math.min(noise.length, 3); i++) {
      bytes[Math.floorMod(at * (i + 1), bytes.length)] = noise[i];
    }
    assertThat(PidfLo.read(bytes)).isNotNull();
    assertThat(PidfLo.read(noise)).isInstanceOf(Missing.class);
  }

  private static LocationReading nested(int levels) {
    return PidfLo.read(("<a>".repeat(levels) + POINT + "</a>".repeat(levels)).getBytes(UTF_8));
  }

  private static String document(String shape) {
    return "<presence><tuple><geopriv><location-info>"
        + shape
        + "</location-info></geopriv></tuple></presence>";
  }

  private static String describe(LocationReading reading) {
    return reading instanceof Missing missing ? missing.why() : reading.location().describe();
  }
}
