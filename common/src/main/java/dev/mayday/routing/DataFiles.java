package dev.mayday.routing;

import dev.mayday.routing.RoutingSettings.Boundaries;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The state of the data files at one moment. Comparing these sees a change where the system's file
 * watcher does not: on a network mount, or behind the symbolic links of a Kubernetes volume.
 */
record DataFiles(List<String> stamps) {
  static DataFiles of(RoutingSettings settings) {
    Stream<Path> tables =
        Stream.of(settings.cells(), settings.accessPoints()).filter(Objects::nonNull);
    Stream<Path> boundaries = settings.boundaries().stream().map(Boundaries::file);
    return new DataFiles(Stream.concat(boundaries, tables).map(DataFiles::stamp).toList());
  }

  private static String stamp(Path file) {
    try {
      BasicFileAttributes state = Files.readAttributes(file, BasicFileAttributes.class);
      return state.fileKey() + " " + state.size() + " " + state.lastModifiedTime();
    } catch (IOException e) {
      return "unreadable";
    }
  }
}
