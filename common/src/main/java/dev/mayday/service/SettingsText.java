package dev.mayday.service;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.yaml.snakeyaml.reader.StreamReader;

/** The characters of a settings file, however an editor saved them. */
final class SettingsText {
  private SettingsText() {}

  static String read(Path file) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      return new String(bytes, charset(bytes)).replace("\uFEFF", "");
    } catch (NoSuchFileException e) {
      throw Setting.problem(file, 0, "there is no such file");
    } catch (IOException e) {
      String cause =
          Files.isDirectory(file) ? "is a folder, not a settings file" : "cannot be read";
      throw Setting.problem(file, 0, cause);
    }
  }

  /** YAML 1.2, 5.2: a byte-order mark tells, or the zero byte of a first ASCII character. */
  private static Charset charset(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    }
    if (bytes[0] == 0 || bytes[0] == (byte) 0xfe) {
      return UTF_16BE;
    }
    return bytes[1] == 0 || bytes[0] == (byte) 0xff ? UTF_16LE : UTF_8;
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
