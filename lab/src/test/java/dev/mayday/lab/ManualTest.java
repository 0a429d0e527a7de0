package dev.mayday.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.TestData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the manual's references true. */
class ManualTest {
  private static final Pattern CITED_TEST = Pattern.compile("`(\\w+(?:Test|IT))(?:\\.(\\w+))?`");
  private static final Pattern LINK = Pattern.compile("]\\((?!http)([^)#]*)(?:#([^)]+))?\\)");

  @Test
  void everyTestThatTheConformanceTableCitesExists() throws IOException {
    Map<String, String> sources = new HashMap<>();
    for (String module :
        List.of("common", "pcscf-service", "ecscf-service", "lrf-service", "lab")) {
      for (Path file : files(module + "/src/test/java", ".java")) {
        sources.merge(file.getFileName().toString(), Files.readString(file), String::concat);
      }
    }
    String table = Files.readString(TestData.project("docs/conformance.md"));
    List<MatchResult> cited = CITED_TEST.matcher(table).results().toList();
    assertThat(cited).isNotEmpty();
    assertThat(cited)
        .filteredOn(
            test ->
                !sources
                    .getOrDefault(test.group(1) + ".java", "")
                    .contains(test.group(2) == null ? "class " : "void " + test.group(2) + "("))
        .map(MatchResult::group)
        .isEmpty();
  }

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    List<Path> pages = new ArrayList<>(files("docs", ".md"));
    pages.add(TestData.project("README.md"));
    List<String> broken = new ArrayList<>();
    for (Path page : pages) {
      for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (!Files.exists(target)
            || (link.group(2) != null && !hasHeading(target, link.group(2)))) {
          broken.add(page.getFileName() + " " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  private static boolean hasHeading(Path page, String anchor) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(line -> line.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").strip())
        .anyMatch(heading -> heading.replace(' ', '-').equals(anchor));
  }

  private static List<Path> files(String folder, String ending) throws IOException {
    try (Stream<Path> all = Files.walk(TestData.project(folder))) {
      return all.filter(file -> file.toString().endsWith(ending)).toList();
    }
  }
}
