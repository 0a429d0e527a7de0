package dev.mayday.lab.console;

import dev.mayday.service.HttpRoutes;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Serves the page's own files. They hold no data, so they are open: the page asks for the token.
 */
final class PageRoutes {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
  private static final Pattern OWN_FILE = Pattern.compile("/[a-z]+\\.(js|css|svg|html)");
  private static final String LEAFLET = "/META-INF/resources/webjars/leaflet/1.9.4/dist/";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> ALIASES =
      Map.of(
          "/", "index.html",
          "/vendor/leaflet.js", LEAFLET + "leaflet-src.esm.js",
          "/vendor/leaflet.css", LEAFLET + "leaflet.css",
          "/vendor/uplot.js", UPLOT + "uPlot.esm.js",
          "/vendor/uplot.css", UPLOT + "uPlot.min.css");
  private static final Map<String, String> TYPES =
      Map.of(
          "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml", "html", "text/html");

  private PageRoutes() {}

  static void addTo(HttpRoutes routes) {
    routes.open(HttpMethod.GET, "/*").handler(PageRoutes::serve);
  }

  private static void serve(RoutingContext http) {
    String path = http.normalizedPath();
    String name = OWN_FILE.matcher(path).matches() ? path.substring(1) : ALIASES.get(path);
    byte[] content = name == null ? null : read(name);
    if (name == null || content == null) {
      http.next();
      return;
    }
    http.response()
        .putHeader(
            "Content-Type",
            TYPES.get(name.substring(name.lastIndexOf('.') + 1)) + "; charset=utf-8")
        .putHeader("Content-Security-Policy", POLICY)
        .putHeader("X-Frame-Options", "DENY")
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader("Cross-Origin-Resource-Policy", "same-origin")
        .putHeader("Referrer-Policy", "same-origin")
        .putHeader("Cache-Control", "no-cache")
        .end(Buffer.buffer(content));
  }

  private static byte @Nullable [] read(String name) {
    try (InputStream in = PageRoutes.class.getResourceAsStream(name)) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
