package dev.mayday.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A real redis-server on a free loopback port, which keeps nothing on disk. */
public final class RedisServer implements AutoCloseable {
  private final Path folder;
  private final int port;
  private final List<String> command = new ArrayList<>();
  private Program program;

  /** Each line is one of redis.conf, where PORT stands for the server's port. */
  public RedisServer(Path parent, String... lines) {
    port = Ports.free();
    String usual =
        """
        bind 127.0.0.1
        port PORT
        save ""
        """;
    String config = (usual + String.join("\n", lines)).replace("PORT", String.valueOf(port));
    try {
      folder = Files.createTempDirectory(parent, "redis");
      command.add(Tools.find("redis-server"));
      command.add(Files.writeString(folder.resolve("redis.conf"), config + "\n").toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (config.contains("sentinel monitor")) {
      command.add("--sentinel");
    }
    start();
  }

  public int port() {
    return port;
  }

  public String address() {
    return "127.0.0.1:" + port;
  }

  public String url() {
    return "redis://" + address();
  }

  /** Starts it again, empty, after {@link #close}. */
  public void start() {
    program = Program.start(folder, Map.of(), command);
    program.awaitOutput(command.contains("--sentinel") ? "+monitor" : "Ready to accept");
  }

  /** What redis-cli prints for these arguments. */
  public String cli(Object... arguments) {
    List<Object> line = new ArrayList<>(List.of(Tools.find("redis-cli"), "-p", port));
    line.addAll(List.of(arguments));
    try (Program cli = Program.start(folder, Map.of(), line)) {
      cli.awaitExit();
      return cli.output().strip();
    }
  }

  /** Stops the process where it is: it accepts connections, and answers nothing. */
  public void freeze() {
    signal("STOP");
  }

  public void thaw() {
    signal("CONT");
  }

  private void signal(String name) {
    String kill = "kill -" + name + " " + program.process().pid();
    try (Program shell = Program.start(folder, "sh", "-c", kill)) {
      shell.awaitExit();
    }
  }

  /** As a crash would end it. */
  @Override
  public void close() {
    program.process().destroyForcibly();
    program.awaitExit();
  }
}
