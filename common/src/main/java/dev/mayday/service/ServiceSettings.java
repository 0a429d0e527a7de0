package dev.mayday.service;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transaction.SipNode;
import dev.mayday.store.RedisSettings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The keys that every service has.
 *
 * @param network this operator: its IOI and its home domain
 * @param redis null for a store in memory
 * @param secret null for a random one; see {@link Service#secret}
 * @param capture a HEP 3 collector
 * @param captureRate how many calls a second are captured before sampling begins
 * @param warmUp how many calls a core service rehearses before it starts, as a process of its own
 */
public record ServiceSettings(
    String network,
    SipNode.Settings sip,
    HttpSettings http,
    @Nullable RedisSettings redis,
    @Nullable String secret,
    @Nullable HostPort capture,
    int captureRate,
    int warmUp,
    Duration drain) {

  static ServiceSettings read(Setting settings, Role.Ports ports) {
    return new ServiceSettings(
        domain(settings.get("network").or("lab.test")),
        SipKeys.read(settings, ports),
        HttpSettings.read(settings.get("http"), ports.http()),
        redis(settings.get("store").or("memory")),
        settings.get("secret").optional(Setting::text),
        settings.get("capture").optional(Setting::address),
        settings.get("capture-rate").or("50").integer(1, 1_000_000),
        settings.get("warm-up").or("20000").integer(0, 1_000_000),
        settings.get("drain").or("30s").durationOrZero());
  }

  private static String domain(Setting network) {
    if (!network.text().matches("[\\w.-]+")) {
      throw network.expected("a domain name, such as lab.test");
    }
    return network.text();
  }

  private static @Nullable RedisSettings redis(Setting store) {
    if (!store.isSection()) {
      return store.text().equals("memory") ? null : store.as(RedisSettings::parse);
    }
    RedisSettings url = store.get("url").as(RedisSettings::parse);
    Setting trust = store.get("trust");
    if (trust.isSet() && !url.tls()) {
      throw trust.problem("needs a URL that begins with rediss, which means TLS");
    }
    return url.with(
        store.get("password").optional(Setting::text),
        store.get("sentinel-password").optional(Setting::text),
        trust.optional(Setting::file),
        store.get("deadline").orElse(RedisSettings.DEFAULT_DEADLINE, Setting::duration));
  }

  /** Without the secret, so that it can be logged. */
  @Override
  public String toString() {
    return "settings of " + network;
  }
}
