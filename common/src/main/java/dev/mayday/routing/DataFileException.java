package dev.mayday.routing;

import java.nio.file.Path;

/** A data file cannot be used. The message is for its author: the file, the line and the cause. */
public final class DataFileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The line is 0 where the whole file is at fault. */
  DataFileException(Path file, long line, String cause) {
    super(at(file, line) + cause);
  }

  static String at(Path file, long line) {
    return file + (line > 0 ? ":" + line : "") + ": ";
  }
}
