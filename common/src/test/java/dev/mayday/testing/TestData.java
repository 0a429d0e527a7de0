package dev.mayday.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The public test files, which live outside the project, and the project's own folder. */
public final class TestData {
  private TestData() {}

  /** A file or folder under MAYDAY_TEST_DATA. Where that is unset the test is skipped. */
  public static Path path(String relative) {
    String root = System.getenv("MAYDAY_TEST_DATA");
    Tools.need(root != null && !root.isEmpty(), "MAYDAY_TEST_DATA is not set");
    return Path.of(root).toAbsolutePath().resolve(relative);
  }

  /** Every file at any depth below a folder of the test data, in order of name. */
  public static List<Path> files(String folder) {
    try (Stream<Path> all = Files.walk(path(folder))) {
      return all.filter(Files::isRegularFile).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A file of the project itself, such as {@code deploy/lab}. */
  public static Path project(String relative) {
    return Path.of(System.getProperty("mayday.root", "..")).toAbsolutePath().resolve(relative);
  }
}
