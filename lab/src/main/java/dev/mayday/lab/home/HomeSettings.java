package dev.mayday.lab.home;

import dev.mayday.lab.subscriber.Subscribers;
import dev.mayday.service.Setting;
import java.time.Duration;

/**
 * The simulator's own keys.
 *
 * @param shortest a registration that asks for less gets 423
 * @param longest a registration that asks for more, or for nothing, gets this
 * @param longestEmergency the same for an emergency registration
 */
public record HomeSettings(
    Subscribers subscribers, Duration shortest, Duration longest, Duration longestEmergency) {

  static HomeSettings read(Setting root) {
    Duration shortest = seconds(root.get("min-expires").or("1s"), Duration.ofSeconds(1));
    return new HomeSettings(
        Subscribers.read(root),
        shortest,
        seconds(root.get("max-expires").or("1h"), shortest),
        seconds(root.get("emergency-expires").or("1h"), shortest));
  }

  private static Duration seconds(Setting setting, Duration least) {
    Duration time = setting.duration();
    if (time.compareTo(least) < 0 || time.toMillisPart() != 0) {
      throw setting.expected("whole seconds, and at least " + least.toSeconds() + "s");
    }
    return time;
  }
}
