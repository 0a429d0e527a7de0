package dev.mayday.service;

import dev.mayday.routing.TextFile;
import java.nio.file.Path;
import java.util.List;
import org.yaml.snakeyaml.reader.StreamReader;

/** The characters of a settings file, however an editor saved them. */
final class SettingsText {
  private SettingsText() {}

  static String read(Path file) {
    return StartException.whileReading(() -> TextFile.read(file));
  }

  /** Names the line of a character that cannot be seen, and would change the meaning. */
  static void refuseOddCharacters(Path file, String text) {
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (line.contains("\uFFFD") && !line.stripLeading().startsWith("#")) {
        throw Setting.problem(file, i + 1, "not UTF-8 or UTF-16 text; save the file as UTF-8");
      }
      if (!line.codePoints().allMatch(StreamReader::isPrintable)) {
        throw Setting.problem(file, i + 1, "a control character; save the file as UTF-8 text");
      }
      if (line.stripLeading().startsWith("\u00A0")
          || line.stripTrailing().endsWith("\u00A0")
          || line.contains(":\u00A0")
          || line.contains(": \u00A0")) {
        throw Setting.problem(file, i + 1, "a no-break space; write a plain one");
      }
    }
  }
}
