package dev.mayday.lab.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** One HTML file that needs no other: the result, the script that draws it, and uPlot. */
final class HtmlReport {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

  private HtmlReport() {}

  static String of(Result result) {
    // With no "<" in it, no text can end the element that holds it.
    String data = result.toJson().encode().replace("<", "\\u003c");
    String parts =
        """
        <style>%s%s</style>
        <script type="application/json" id="result">%s</script>
        <script>%s</script>
        <script type="module">%s</script>
        """
            .formatted(
                read(UPLOT + "uPlot.min.css"),
                read("report.css"),
                data,
                read(UPLOT + "uPlot.iife.min.js"),
                read("report.js"));
    return read("report.html").replace("</head>", parts + "</head>");
  }

  private static String read(String resource) {
    try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream(resource))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
