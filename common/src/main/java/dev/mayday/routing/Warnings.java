package dev.mayday.routing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What is doubtful in data files. The first few of each kind are told, and the rest counted. */
final class Warnings {
  private static final int TOLD = 5;

  private record Kind(Path file, String plural) {}

  private final Map<Kind, Integer> counts = new LinkedHashMap<>();
  private final List<String> told = new ArrayList<>();

  /**
   * Notes one doubt.
   *
   * @param plural its kind, to follow "and 12 more"
   */
  void add(Path file, long line, String plural, Supplier<String> text) {
    if (counts.merge(new Kind(file, plural), 1, Integer::sum) <= TOLD) {
      told.add(DataFileException.at(file, line) + text.get());
    }
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>(told);
    counts.forEach(
        (kind, count) -> {
          if (count > TOLD) {
            lines.add(kind.file() + ": and " + (count - TOLD) + " more " + kind.plural());
          }
        });
    return lines;
  }
}
