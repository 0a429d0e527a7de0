package dev.mayday.lab;

import dev.mayday.lab.subscriber.Subscriber;
import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.service.StartException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say who calls. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
final class Caller {
  @Option(
      names = "--user",
      paramLabel = "NAME",
      description = "Registers first: as a subscriber of the lab, or as user@domain.")
  private @Nullable String user;

  @Option(
      names = "--roaming",
      description = "Registers first as a user of another network. Default: the lab's first.")
  private boolean roaming;

  @Option(
      names = "--password",
      paramLabel = "TEXT",
      defaultValue = "${env:MAYDAY_PASSWORD}",
      description = "The user's. Default: MAYDAY_PASSWORD, or the one in the subscribers' file.")
  private @Nullable String password;

  @Option(
      names = "--home",
      paramLabel = "FILE",
      defaultValue = "${sys:mayday.home:-.}/deploy/lab/home.yaml",
      description = "The home network's settings, for its subscribers. Default: the default lab's.")
  private Path home;

  /** Null for an unregistered caller. */
  @Nullable Subscriber subscriber() {
    if (user == null && !roaming) {
      return null;
    }
    if (user != null && user.contains("@") && password != null) {
      try {
        return Subscriber.of(user, password);
      } catch (IllegalArgumentException e) {
        throw new StartException("--user: " + e.getMessage(), e);
      }
    }
    Subscribers all = Subscribers.ofHome(home);
    Subscriber found = user == null ? all.usual(true) : all.named(user);
    if (found == null) {
      throw new StartException(
          user == null
              ? "No subscriber of " + home + " is roaming"
              : "\""
                  + user
                  + "\" is not a subscriber of "
                  + home
                  + ". For a user of another home network give --user USER@DOMAIN and --password");
    }
    if (roaming && !all.isRoaming(found)) {
      throw new StartException(found + " is a home user, so cannot be --roaming");
    }
    return password == null ? found : Subscriber.of(found.address(), password);
  }
}
