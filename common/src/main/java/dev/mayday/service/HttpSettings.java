package dev.mayday.service;

import dev.mayday.sip.message.HostPort;
import org.jspecify.annotations.Nullable;

/**
 * The {@code http} keys.
 *
 * @param advertise the URL by which others reach this server, with no slash at its end
 */
public record HttpSettings(HostPort listen, String advertise, @Nullable String token) {
  public static HttpSettings read(Setting http, int defaultPort) {
    HostPort listen = http.get("listen").or("127.0.0.1:" + defaultPort).address();
    String advertise =
        http.get("advertise").orElse("http://" + listen, url -> url.httpUrl().toString());
    return new HttpSettings(
        listen, advertise.replaceAll("/+$", ""), http.get("token").optional(HttpSettings::token));
  }

  private static String token(Setting token) {
    if (!token.text().matches("[ -~]+")) {
      throw token.problem("an HTTP header can carry only printable ASCII");
    }
    return token.text();
  }

  /** Without the token, so that it can be logged. */
  @Override
  public String toString() {
    return listen.toString();
  }
}
