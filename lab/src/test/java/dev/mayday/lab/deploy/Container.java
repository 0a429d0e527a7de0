package dev.mayday.lab.deploy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * What a deployment file says of one container.
 *
 * @param names by which DNS leads to it
 * @param command with the image's entry point
 * @param mounts the folders that it sees, by their paths in the container
 * @param probe a command that succeeds once it is ready; empty for none
 */
record Container(
    List<String> names,
    List<String> command,
    Map<String, String> environment,
    Map<String, Path> mounts,
    List<String> probe) {}
