package dev.mayday.routing;

import static dev.mayday.routing.Fixtures.CELL_HEADER;
import static dev.mayday.routing.Fixtures.at;
import static dev.mayday.routing.Fixtures.box;
import static dev.mayday.routing.Fixtures.collection;
import static dev.mayday.routing.Fixtures.feature;
import static dev.mayday.routing.Fixtures.polygon;
import static dev.mayday.routing.Fixtures.ring;
import static dev.mayday.routing.Fixtures.route;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.location.CellId;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.routing.RoutingSettings.Boundaries;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataFilesTest {
  private static final String ROW = "LTE,1,1,1,257,16.25,48.5,1500\n";
  private static final Site CELL = new Site("0010100010000101", new Position(48.5, 16.25), 1500);
  private static final String CITY = box("city", "sos", 16, 48, 17, 49);

  private Fixtures files;

  @BeforeEach
  void prepare(@TempDir Path folder) {
    files = new Fixtures(folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CELL_HEADER + ROW,
        "Cells of the lab, May\r\n\r\n"
            + CELL_HEADER
            + "\r\n,,,,,,,\r\n"
            + ROW
            + "# end\n"
            + CELL_HEADER,
        "sep=;\nRADIO;MCC;MNC;TAC;Cell ID;Longitude;Latitude;Range (m)\nlte;001;01;1;257;16,25;48,5;1.500",
        "lat\tlon\tnote\trange\tcell\tarea\tnet\tmcc\tradio\r48.5\t16.25\ta, b\t1,500\t257.0\t1\t1\t1\t4G",
        CELL_HEADER + "\"LTE\", 1 ,\u00A01,1,0x101,\"16,25\",\"48,5\",1 500,,\n",
        "LTE,1,1,1,257,0,16.25,48.5,1500,3,1,1459669222,1459669222,0\n"
      })
  void aTableIsReadHoweverItWasSaved(String text) {
    assertThat(files.cells(text).load().cells(9)).containsExactly(CELL);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true"
  })
  void anyUnicodeEncodingIsReadPlainOrGzipped(Charset charset, boolean marked) throws IOException {
    String mark = marked ? "\uFEFF" : "";
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
      out.write((mark + CELL_HEADER + ROW).getBytes(charset));
    }
    files.cells = files.write("cells.csv.gz", zipped.toByteArray());
    byte[] areas = (mark + collection(box("Währing", "sos", 16, 48, 17, 49))).getBytes(charset);
    files.boundaries.add(
        new Boundaries(files.write("a.json", areas), "sip:{dsplayname}@psap.test", null, null));
    RoutingData data = files.load();
    assertThat(data.cells(9)).containsExactly(CELL);
    assertThat(data.areas().get(0).psap()).isEqualTo("sip:W%C3%A4hring@psap.test");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          LTE,1,1,1,258,16,25,48,5,100     | the row has 10 fields and the header 8
          LTE,1,1,1,258,16.2,north,100     | lat "north" is not a number
          LTE,1,1,1,258,16.2               | lat is empty
          NR,1,1,1,6.87E+10,16.2,48,100    | cell "6.87E+10" is not a whole number with all its digits
          LTE,1,1,1,258,34.2,-118.7,100    | lat -118.7 is beyond the pole; are lat and lon swapped?
          LTE,1,1,1,258,625000,480000,100  | lon 625000 and lat 480000 are not degrees
          LTE,1,1,1,258,16.2,48,-5         | range "-5" is not a distance
          WIMAX,1,1,1,258,16.2,48,100      | radio "WIMAX" is not GSM, UMTS, LTE or NR
          LTE,"1,1,1,258,16.2,48,100       | the row is not CSV
          """)
  void aBadRowIsRefusedWithItsFileLineAndCause(String row, String cause) {
    files.cells("Title\n" + CELL_HEADER + ROW + "\n" + row + "\n" + ROW);
    assertThatThrownBy(files::load).hasMessageContaining("cells.csv:5: " + cause);
  }

  @Test
  void aMissingColumnAWorkbookAndAMissingFileAreNamed() {
    files.cells("radio,mcc,net,area,cell,lon,range\n");
    assertThatThrownBy(files::load)
        .hasMessageContaining("cells.csv:1: the header has no column lat");
    files.cells("PK\3\4....");
    assertThatThrownBy(files::load).hasMessageContaining("it is a workbook");
    files.cells = files.cells.resolveSibling("none.csv");
    assertThatThrownBy(files::load).hasMessageEndingWith("none.csv: there is no such file");
  }

  @Test
  void everyOneOfManyCellsIsFoundAndNoOther() {
    StringBuilder text = new StringBuilder(CELL_HEADER);
    for (int i = 0; i < 5000; i++) {
      text.append("NR,232,1,")
          .append(i % 7)
          .append(',')
          .append(i / 7)
          .append(",16,48,")
          .append(i + 1)
          .append('\n');
    }
    RoutingData data = files.cells(text.toString()).load();
    for (int i = 0; i < 5000; i++) {
      assertThat(data.coverage(new CellId(CellId.Radio.NR, 232, 1, 2, i % 7, i / 7)).reach())
          .isEqualTo(i + 1);
      assertThat(data.coverage(new CellId(CellId.Radio.LTE, 232, 1, 2, i % 7, i / 7))).isNull();
    }
    assertThat(data.cells(10)).hasSize(10);
  }

  @Test
  void aMacAddressMatchesInAnySpelling() {
    RoutingData data =
        files.accessPoints("id,lon,lat,range\nAA:BB:CC:00:11:22,16,48,\nLine-7,17,49,20").load();
    assertThat(data.coverage("aabbcc001122")).isEqualTo(new Shape.Point(new Position(48, 16)));
    assertThat(data.coverage("line-7")).isEqualTo(new Shape.Circle(new Position(49, 17), 20));
  }

  @Test
  void holesMultiPolygonsEitherWindingAndBrokenRingsCoverWhatTheyShow() {
    String overlapping =
        "{\"type\":\"MultiPolygon\",\"coordinates\":[["
            + ring(10, 10, 12, 12)
            + "],["
            + ring(13, 11, 11, 13)
            + "]]}";
    RoutingData data =
        files
            .areas(
                feature("holed", "sos", polygon(ring(1, 1, 5, 5), ring(2, 2, 3, 3))),
                feature("multi", "sos", overlapping),
                feature("bow", "sos", polygon("[[20,20],[22,22],[22,20],[20,22],[20,20]]")),
                feature("open", "sos", polygon("[[30,30,5],[32,30,5],[\"32\",\"32\",5]]")))
            .load();
    assertThat(route(data, "sos", at(4, 4))).startsWith("holed");
    assertThat(route(data, "sos", at(2.5, 2.5))).startsWith("default");
    assertThat(route(data, "sos", at(11.5, 11.5))).startsWith("multi");
    assertThat(route(data, "sos", at(21, 20.2))).startsWith("bow");
    assertThat(route(data, "sos", at(21, 21.8))).startsWith("bow");
    assertThat(route(data, "sos", at(30.5, 31.5))).startsWith("open");
    assertThat(data.areas().get(0).toGeoJson())
        .startsWith("{\"type\":\"MultiPolygon\",\"coordinates\":[[[[1.0,1.0],");
  }

  @Test
  void aLoneFeatureAListAndOneFeatureALineAreRead() {
    files.geoJson(CITY).geoJson("[" + CITY + ",]").geoJson(CITY + "\n" + CITY);
    assertThat(files.load().areas()).hasSize(4);
  }

  @Test
  void nenasOwnServiceNamesCountAsTheCallersOnes() {
    files.areas(
        CITY.replace("urn:service:sos", "urn:emergency:service:sos.psap"),
        CITY.replace("urn:service:sos", "urn:nena:service:responder.ems"));
    assertThat(files.load().areas())
        .extracting(area -> area.service().service())
        .containsExactly("sos", "sos.ambulance");
  }

  @Test
  void aProjectedSystemIsRefusedByNameWhereverItStands() {
    String metres = collection(box("city", "sos", 625000, 480000, 626000, 481000));
    String crs =
        ",\n\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"urn:ogc:def:crs:EPSG::31287\"}}}";
    files.geoJson(metres.substring(0, metres.length() - 1) + crs);
    assertThatThrownBy(files::load)
        .hasMessageContaining(":3: the coordinate system urn:ogc:def:crs:EPSG::31287 is projected");
    files.write("areas0.geojson", metres);
    assertThatThrownBy(files::load)
        .hasMessageContaining(":2: city: [625000.0,480000.0] is not in degrees");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sip:city@psap.test | psap.test    | city: the PSAP "psap.test" is not a sip:
          urn:service:sos    | police       | city: "police" is not an emergency service URN
          48.0               | 148.0        | city: [16.0,148.0] is beyond the pole
          Polygon            | MultiPolygon | city: the coordinates are not nested
          "type":"Feature",  | "type" 1     | this is not valid JSON
          """)
  void aBadFeatureIsRefusedWithItsFileLineAndCause(String good, String bad, String cause) {
    files.areas(CITY, CITY.replace(good, bad));
    assertThatThrownBy(files::load).hasMessageContaining("areas0.geojson:3: " + cause);
  }

  @Test
  void aNameInALegacyCodePageIsRefusedNotGuessed() {
    files
        .areas()
        .write(
            "areas0.geojson", collection(box("Währing", "sos", 1, 1, 2, 2)).getBytes(ISO_8859_1));
    assertThatThrownBy(files::load).hasMessageContaining("save the file as UTF-8");
  }

  @Test
  void whatIsValidButProbablyWrongIsWarnedOf() {
    files
        .areas(
            CITY,
            CITY.replace("ServiceURI", "Phone"),
            box("mirror", "sos", 48.1, 16.1, 48.2, 16.2),
            feature("pin", "sos", "null"))
        .cells(
            CELL_HEADER
                + ROW
                + ROW
                + "LTE,1,1,1,2,48.5,16.5,1\nLTE,1,1,1,3,2,3,1\nGSM,1,1,1,70000,16,48,1");
    assertThat(String.join("\n", files.load().warnings()))
        .contains("areas0.geojson:3: the area city has no PSAP")
        .contains("areas0.geojson:4: the area mirror is far from the others")
        .contains("areas0.geojson:5: pin is left out")
        .contains("cells.csv:3: cell 0010100010000101 is a duplicate; line 2 is used")
        .contains(
            "cells.csv:4: cell 0010100010000002 at 16.5, 48.5 is outside every area, but would")
        .contains("cells.csv:5: cell 0010100010000003 at 3, 2 is outside every area")
        .contains("cells.csv:6: the row is left out: cell 70000 is out of range for GSM");
  }

  @Test
  void aFileWithNothingInItIsWarnedOf() {
    assertThat(files.areas().cells(CELL_HEADER).accessPoints("id,lon,lat").load().warnings())
        .hasSize(3)
        .allMatch(warning -> warning.contains("the file gives no"));
  }

  @Test
  void manyWarningsOfOneKindAreCounted() {
    assertThat(files.cells(CELL_HEADER + ROW.repeat(101)).load().warnings())
        .hasSize(6)
        .last()
        .asString()
        .endsWith("and 95 more duplicate cells");
  }

  @Test
  void aChangedFileIsLoadedOnceItStandsStillAndABrokenOneLeavesTheOldData() {
    Reloading reloading = new Reloading(files.areas(CITY).load());
    files.write("areas0.geojson", "{\"features\":[".getBytes(UTF_8));
    assertThat(reloading.poll()).isFalse();
    assertThat(reloading.poll()).isTrue();
    assertThat(reloading.poll()).isFalse();
    assertThat(reloading.isStale()).isTrue();
    assertThat(route(reloading.data(), "sos", at(48.5, 16.5))).startsWith("city");

    files.write("areas0.geojson", collection(box("renamed", "sos", 16, 48, 17, 49)));
    reloading.poll();
    reloading.poll();
    assertThat(reloading.isStale()).isFalse();
    assertThat(route(reloading.data(), "sos", at(48.5, 16.5))).startsWith("renamed");
  }
}
