package dev.mayday.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/** Finds other people's programs. A missing one skips the test, except in CI, where it fails. */
public final class Tools {
  private Tools() {}

  public static String find(String name) {
    String folders = System.getenv("PATH") + File.pathSeparator + "/usr/sbin";
    Optional<Path> found =
        Arrays.stream(folders.split(File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    need(found.isPresent(), name + " is not installed");
    return found.orElseThrow().toString();
  }

  /** Skips the test unless its precondition holds, or fails it in CI. */
  public static void need(boolean present, String otherwise) {
    if (!present && System.getenv("CI") != null) {
      throw new AssertionError(otherwise);
    }
    Assumptions.assumeTrue(present, "Skipped: " + otherwise);
  }
}
