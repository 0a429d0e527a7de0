package dev.mayday.service;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mayday.routing.RoutingSettings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsFileTest {
  private static final Map<String, String> ENVIRONMENT =
      Map.of("HOST", "10.0.0.1", "ODD", "a: [b] #$1 \\ ${HOST}", "EMPTY", "");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"0112", "+15550100", "1e3", "1_000", "NO", "12:30", "0x1F", "1.10"})
  void anUnquotedValueIsTheTextThatWasTyped(String text) {
    Map<String, String> read = parse(text + ": " + text, all -> all.map(Setting::text));

    assertThat(read).isEqualTo(Map.of(text, text));
  }

  @Test
  void variablesAreFilledInAndNeverReadAsYaml() {
    String yaml =
        """
        # ${NOT_SET}
        a: [${HOST}:5060, "${MISSING:-x y}", ${EMPTY:-z}, ${ODD}, $${HOST}]
        """;

    List<String> read = parse(yaml, all -> all.get("a").list(Setting::text));
    assertThat(read)
        .containsExactly("10.0.0.1:5060", "x y", "z", ENVIRONMENT.get("ODD"), "${HOST}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "# nothing", "a:", "a: ~", "a: ''", "a: ${MISSING:-}"})
  void anEmptyValueMeansTheDefault(String yaml) {
    String read = parse(yaml, all -> all.get("a").or("default").text());

    assertThat(read).isEqualTo("default");
  }

  @ParameterizedTest
  @CsvSource({"500ms,PT0.5S", "1.5s,PT1.5S", "2 s,PT2S", "5m,PT5M", "1h,PT1H", "2d,PT48H"})
  void aTimeHasAUnit(String text, Duration expected) {
    Duration read = parse("a: " + text, all -> all.get("a").duration());

    assertThat(read).isEqualTo(expected);
  }

  @Test
  void aVariableMayComeFromAFile() throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), "s3cret\n");
    Map<String, String> environment = Map.of("A_FILE", secret.toString());

    String read = SettingsFile.parse("a: ${A}", secret, environment, all -> all.get("a").text());
    assertThat(read).isEqualTo("s3cret");
  }

  @Test
  void aMergedSectionGivesWayToItsOwnKeys() {
    String yaml = "a: &base {x: 1, y: 2}\nb: {x: 3, <<: *base}";

    Map<String, Map<String, String>> read = parse(yaml, all -> all.map(s -> s.map(Setting::text)));
    assertThat(read.get("b")).isEqualTo(Map.of("x", "3", "y", "2"));
  }

  @Test
  void jsonMayBeIndentedWithTabs() {
    String read = parse("{\n\t\"a\":\t\"x\\/y\"\n}", all -> all.get("a").text());

    assertThat(read).isEqualTo("x/y");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void unicodeIsReadWithOrWithoutAByteOrderMark(Charset charset) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      Path file = Files.writeString(folder.resolve("a.yaml"), mark + "a: Währing\r\n", charset);
      String read = SettingsFile.read(file, all -> all.get("a").text());
      assertThat(read).isEqualTo("Währing");
    }
  }

  @Test
  void aLegacyCodePageIsRefusedWithItsLine() throws IOException {
    Path file = Files.writeString(folder.resolve("a.yaml"), "# ä\na: Währing", ISO_8859_1);

    assertThatThrownBy(() -> SettingsFile.read(file, all -> all.get("a").text()))
        .hasMessage(file + ":2: not UTF-8 or UTF-16 text; save the file as UTF-8");
  }

  @Test
  void theRoutingKeysNameFilesBesideTheSettings() throws IOException {
    Path areas = Files.createFile(folder.resolve("areas.geojson"));
    String yaml =
        """
        boundaries: [{file: areas.geojson, uri: "sip:{id}@psap.test"}]
        civic:
          - {match: {country: NO, PC: 0150}, uri: "tel:+15550123"}
        location-servers: 127.0.0.1
        """;

    RoutingSettings read =
        SettingsFile.read(Files.writeString(folder.resolve("lrf.yaml"), yaml), RoutingKeys::read);
    assertThat(read.boundaries())
        .containsExactly(new RoutingSettings.Boundaries(areas, "sip:{id}@psap.test", null, null));
    assertThat(read.civic().get(0).match().describe()).isEqualTo("NO, 0150");
    assertThat(read.locationServers()).containsExactly("127.0.0.1");
    assertThat(read.defaultPsap()).isEqualTo("sip:default@127.0.0.1:5090");
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        arguments(
            "\nsip:\n  listn: a:1",
            "3: sip.listn: unknown key; the nearest valid key is \"listen\""),
        arguments("Drain: 1s", "1: Drain: unknown key; the nearest valid key is \"drain\""),
        arguments(
            "civic:\n- match: {A1: x}\n  url: a",
            "3: civic[0].url: unknown key; the nearest valid key is \"uri\""),
        arguments("civic:\n- match: {A1: x}", "2: civic[0].uri: needs a value"),
        arguments("civic:\n- match: {City: x}", "2: civic[0].match: \"City\" is not a civic"),
        arguments("drain: 1s\n\ndrain: 2s", "3: drain: given twice; the first is on line 1"),
        arguments("drain: 30", "1: drain: expected a time with its unit"),
        arguments("drain: 0s", "1: drain: expected a time of 1ms or more"),
        arguments("drain: [1s]", "1: drain: expected one value, not a list"),
        arguments("count: 010", "1: count: expected a whole number from 0 to 99, not \"010\""),
        arguments("sip:\n\tlisten: a:1", "2: a tab, where YAML allows only spaces"),
        arguments("sip:\n\u00A0 listen: a:1", "2: a no-break space"),
        arguments("sip:\n  listen:a:1", "1: sip: expected keys"),
        arguments("sip: {listen: 5060}", "1: sip.listen: expected host:port"),
        arguments("sip:\n  listen: [::1]:5060", "2: not valid YAML"),
        arguments("drain: 1s\n---\ndrain: 2s", "2: not valid YAML"),
        arguments("drain: !abc", "1: drain: a value that begins with ! needs quotes"),
        arguments("drain: &abc", "1: drain: a value that begins with & needs quotes"),
        arguments("drain: “1s”", "1: drain: typographic quotes"),
        arguments("drain: ${MISSING}", "1: drain: the environment variable MISSING is not set"),
        arguments("drain: ${HOST", "1: drain: a ${ with no }"),
        arguments("sip: &a {x: *a}", "1: sip.x.x.x"),
        arguments("cells: none.csv", "1: cells: there is no file none.csv"),
        arguments("default-psap: 127.0.0.1:5090", "1: default-psap: expected a SIP or tel URI"));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void aMistakeIsNamedWithItsFileLineAndKey(String yaml, String message) {
    Function<Setting, RoutingSettings> reader =
        all -> {
          all.get("sip").get("listen").optional(Setting::address);
          all.get("drain").optional(Setting::duration);
          all.get("count").or("1").integer(0, 99);
          return RoutingKeys.read(all);
        };

    assertThatThrownBy(() -> parse(yaml, reader))
        .isInstanceOf(StartException.class)
        .hasMessageStartingWith("a.yaml:" + message);
  }

  private static <T> T parse(String yaml, Function<Setting, T> reader) {
    return SettingsFile.parse(yaml, Path.of("a.yaml"), ENVIRONMENT, reader);
  }
}
