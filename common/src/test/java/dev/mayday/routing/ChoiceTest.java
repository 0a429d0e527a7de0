package dev.mayday.routing;

import static dev.mayday.routing.Fixtures.at;
import static dev.mayday.routing.Fixtures.box;
import static dev.mayday.routing.Fixtures.route;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CivicAddress;
import dev.mayday.location.Location;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.routing.RoutingSettings.Boundaries;
import dev.mayday.testing.TestData;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;

class ChoiceTest {
  @TempDir Path folder;

  private RoutingData city() {
    return new Fixtures(folder)
        .areas(
            box("city", "sos", 16, 48, 17, 49),
            box("west", "sos", 16, 48, 16.5, 49),
            box("east", "sos", 16.5, 48, 17, 49),
            box("airport", "sos", 16.8, 48.8, 16.9, 48.9),
            box("fire", "sos.fire", 10, 40, 20, 50),
            box("city", "sos.fire.forest", 16, 48, 17, 49))
        .rule("austria", "sos", Map.of("country", "AT"))
        .rule("vienna", "sos", Map.of("country", "AT", "A1", "Wien"))
        .rule("graz", "sos", Map.of("country", "AT", "A3", "Graz"))
        .rule("police", "sos.police", Map.of("country", "AT"))
        .load();
  }

  @Test
  void theSmallestAreaComesFirstAndTheDefaultLast() {
    assertThat(route(city(), "sos", at(48.85, 16.85)))
        .containsExactly("airport", "east", "city", "default");
    assertThat(route(city(), "sos", at(1, 1))).containsExactly("default");
  }

  @Test
  void theExactServiceComesBeforeItsParentsAndNoPsapTwice() {
    assertThat(route(city(), "sos.fire.forest.big", at(48.2, 16.2)))
        .containsExactly("city", "fire", "west", "default");
  }

  @Test
  void aCountrySpecificServiceIsRoutedLikeAnyOther() {
    RoutingData data =
        new Fixtures(folder)
            .areas(
                box("all", "sos", 1, 1, 2, 2),
                box("alpine", "sos.country-specific.at.140", 1, 1, 2, 2))
            .load();
    assertThat(route(data, "sos.country-specific.AT.140", at(1.5, 1.5)))
        .containsExactly("alpine", "all", "default");
    assertThat(route(data, "sos.country-specific.at.14", at(1.5, 1.5)))
        .containsExactly("all", "default");
  }

  @Test
  void aTestCallIsRoutedAsItsServiceIs() {
    assertThat(route(city(), "test.sos.fire", at(48.2, 16.2)))
        .containsExactly("fire", "west", "city", "default");
  }

  @Test
  void aCallerOnABoundaryBelongsToBothSides() {
    assertThat(route(city(), "sos", at(48.2, 16.5)))
        .containsExactly("west", "east", "city", "default");
  }

  @Test
  void theAreaThatHoldsMostOfAShapeComesFirstAndTheOthersFollow() {
    assertThat(route(city(), "sos", circle(48.2, 16.505, 2000)))
        .containsExactly("east", "west", "city", "default");
    assertThat(route(city(), "sos", circle(48.2, 16.4999, 2000)))
        .containsExactly("west", "east", "city", "default");
    assertThat(route(city(), "sos", circle(48.85, 16.79, 2000)))
        .containsExactly("east", "airport", "city", "default");
  }

  @Test
  void aShapeCountsWhereItLiesNotWhereItsCenterOrOriginIs() {
    Shape band = new Shape.ArcBand(new Position(48.2, 16.49), 3000, 4000, 70, 40);
    assertThat(route(city(), "sos", Location.of(band, null)))
        .containsExactly("east", "city", "default");
    assertThat(route(city(), "sos", circle(47.99, 16.2, 3000)))
        .containsExactly("west", "city", "default");
    Shape northward = new Shape.Ellipse(new Position(48.2, 16.49), 5000, 100, 0);
    Shape eastward = new Shape.Ellipse(new Position(48.2, 16.49), 5000, 100, 90);
    assertThat(route(city(), "sos", Location.of(northward, null))).doesNotContain("east");
    assertThat(route(city(), "sos", Location.of(eastward, null))).startsWith("west", "east");
  }

  @Test
  void aShapeMayCrossTheAntimeridianOrCoverAPole() {
    RoutingData data =
        new Fixtures(folder)
            .areas(
                box("before", "sos", 179, -17, 180, -16),
                box("after", "sos", -180, -17, -179, -16),
                box("pole", "sos", -180, -90, 180, -80))
            .load();
    assertThat(route(data, "sos", circle(-16.5, -179.99, 5000)))
        .containsExactly("after", "before", "default");
    assertThat(route(data, "sos", circle(-90, 0, 5000))).containsExactly("pole", "default");
  }

  @Test
  void theCivicRuleThatMatchesTheMostFieldsWins() {
    Location address =
        Location.of(new CivicAddress(Map.of("country", "at", "A1", " WIEN", "PC", "1010")));
    assertThat(route(city(), "sos", address)).containsExactly("vienna", "austria", "default");
    assertThat(route(city(), "sos.police", address))
        .containsExactly("police", "vienna", "austria", "default");
  }

  @Test
  void theReasonsNameTheLocationTheAreaTheServiceAndTheOrder() {
    List<Reason> reasons =
        city().route(ServiceUrn.of("urn:service:sos.marine"), circle(48.2, 16.5, 1000)).reasons();
    assertThat(reasons)
        .extracting(Reason::text)
        .containsExactly(
            "The caller was placed by the PIDF-LO in the request: within 1000 m of 48.2, 16.5 (GPS).",
            "No area or civic rule for urn:service:sos.marine holds the caller, so urn:service:sos is used.",
            "The area west holds about 50% of the caller's shape; its PSAP for urn:service:sos is sip:west@psap.test.",
            "The area east holds about 50% of the caller's shape; its PSAP for urn:service:sos is sip:east@psap.test.",
            "The area city holds the caller; its PSAP for urn:service:sos is sip:city@psap.test.",
            "The PSAPs to try are sip:west@psap.test, then sip:east@psap.test, then sip:city@psap.test, then sip:default@psap.test.");
    assertThat(reasons.get(0).toJson())
        .contains("\"shape\":{\"type\":\"Polygon\",\"coordinates\":[[[16.5,48.20899");
  }

  @Test
  void aReasonSurvivesItsHeaderWhateverItHolds() {
    Reason reason = new Reason(Reason.Topic.AREA, "a \"b\" \\ c\r\nVia: d");
    assertThat(reason.toHeaderValue()).isEqualTo("area;text=\"a \\\"b\\\" \\\\ c  Via: d\"");
    assertThat(Reason.parse(reason.toHeaderValue())).isEqualTo(reason);
  }

  @Test
  void austrianCitiesReachTheirOwnDistrictsAndMunichTheDefault() {
    RoutingData data = real("austria-districts", "sip:{iso}@psap.test");
    assertThat(route(data, "sos", circle(47.2692, 11.4041, 25))).containsExactly("701", "default");
    assertThat(route(data, "sos", circle(47.0707, 15.4395, 25))).containsExactly("601", "default");
    assertThat(route(data, "sos", circle(48.2085, 16.3731, 25)))
        .containsExactly("901", "900", "default");
    assertThat(route(data, "sos", circle(48.1372, 11.5756, 25))).containsExactly("default");
    assertThat(data.warnings()).isEmpty();
  }

  @Test
  void theIndexAgreesWithAPlainSearchOnRandomPoints() {
    RoutingData data = real("us-counties", "sip:{id}@psap.test");
    assertThat(data.areas()).hasSize(3221);
    assertThat(data.warnings()).isEmpty();
    Random random = new Random(1);
    int found = 0;
    for (int i = 0; i < 3000; i++) {
      Envelope near = data.areas().get(random.nextInt(3221)).envelope();
      double x = near.getMinX() + random.nextDouble() * near.getWidth();
      double y = near.getMinY() + random.nextDouble() * near.getHeight();
      Geometry point = new GeometryFactory().createPoint(new Coordinate(x, y));
      List<String> plain =
          data.areas().stream()
              .filter(area -> area.envelope().contains(x, y) && area.geometry().covers(point))
              .map(area -> area.uri().user())
              .toList();
      List<String> indexed = route(data, "sos", at(y, x));
      assertThat(indexed.subList(0, indexed.size() - 1)).containsExactlyInAnyOrderElementsOf(plain);
      found += plain.size();
    }
    assertThat(found).isGreaterThan(2500);
  }

  private RoutingData real(String name, String uri) {
    Fixtures fixtures = new Fixtures(folder);
    fixtures.boundaries.add(
        new Boundaries(TestData.path("geojson/" + name + ".geojson"), uri, "{name}", null));
    return fixtures.load();
  }

  private static Location circle(double latitude, double longitude, double radius) {
    return Location.of(new Shape.Circle(new Position(latitude, longitude), radius), "GPS");
  }
}
