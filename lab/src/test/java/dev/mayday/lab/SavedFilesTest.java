package dev.mayday.lab;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.location.CellId;
import dev.mayday.location.Position;
import dev.mayday.service.StartException;
import dev.mayday.testing.Await;
import dev.mayday.testing.Messages;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Data files as spreadsheets and GIS tools save them route calls as clean ones do. */
class SavedFilesTest {
  /** A square with a hole, wound clockwise; a second square; and a ring that touches itself. */
  private static final String AREAS =
      """
      {"type": "FeatureCollection", "features": [
       {"type": "Feature", "id": "ring", "properties": {"NAME": "Süd"}, "geometry":
        {"type": "MultiPolygon", "coordinates": [
         [[[10,50],[10,53],[13,53],[13,50],[10,50]], [[11,51],[11,52],[12,52],[12,51],[11,51]]],
         [[[20,50,0],[21,50,0],[21,51,0],[20,51,0],[20,50,0]]]]}},
       {"type": "Feature", "id": "knot", "properties": null, "geometry":
        {"type": "Polygon", "coordinates": [[[30,50],[31,51],[32,50],[32,52],[31,51],[30,52],[30,50]]]}}]}
      """;

  private static final String CELLS =
      """
      Cells of the network;;;;;;;
      ;;;;;;;
      LAT;Lon;Radio;MCC;Net;Area;Cell;Range
      50,5;10,5;LTE;1;1;1;257;100

      51;30,2;NR;1;1;1;258;100
      """;

  @TempDir private Path folder;

  private void save(String name, String text, String how) throws IOException {
    byte[] bytes = how.equals("UTF-16") ? text.getBytes(UTF_16) : Messages.wire("\uFEFF" + text);
    try (OutputStream file = Files.newOutputStream(folder.resolve(name));
        OutputStream out = how.equals("gzip") ? new GZIPOutputStream(file) : file) {
      out.write(bytes);
    }
  }

  private TestLab labWith(String areas) {
    TestLab lab = TestLab.in(folder).patient().without("console");
    return lab.set("lrf", "boundaries: [{file: %s, uri: '%s'}]".formatted(areas, lab.psap("{id}")));
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, ''", "UTF-16, ''", "gzip, .gz"})
  void callsAreRoutedByFilesSavedAs(String how, String suffix) throws IOException {
    save("own.geojson" + suffix, AREAS, how);
    save("own.csv" + suffix, CELLS, how);
    Dialling sos = Dialling.of("112");
    try (TestLab lab =
        labWith("own.geojson" + suffix).set("lrf", "cells: own.csv" + suffix).start()) {
      Phone phone = lab.phone();
      Map.of(
              sos.at(new Position(50.5, 12.5)), "ring",
              sos.at(new Position(51.5, 11.5)), "default",
              sos.at(new Position(50.5, 20.5)), "ring",
              sos.at(new Position(51, 31.8)), "knot",
              sos.in(CellId.parse("0010100010000101")), "ring",
              sos.in(CellId.parse("00101000001000000102")), "knot")
          .forEach(
              (dialling, psap) ->
                  assertThat(Await.result(phone.call(dialling).answer()).psap())
                      .isEqualTo(lab.psap(psap)));
    }
  }

  @Test
  void aProjectedCoordinateSystemIsRefusedByName() throws IOException {
    String crs = "\"crs\": {\"type\": \"name\", \"properties\": {\"name\": \"EPSG:31287\"}}, ";
    save("own.geojson", AREAS.replace("\"features\"", crs + "\"features\""), "UTF-8");
    assertThatThrownBy(labWith("own.geojson")::start)
        .isInstanceOf(StartException.class)
        .hasMessageContainingAll("own.geojson", "31287");
  }
}
