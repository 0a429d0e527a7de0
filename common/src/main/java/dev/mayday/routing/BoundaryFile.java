package dev.mayday.routing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.routing.RoutingSettings.Boundaries;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Geometry;

/**
 * Makes areas of a GeoJSON file's features, by NENA's properties or by the operator's templates.
 */
final class BoundaryFile {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{([^{}]+)}");

  /** NENA's layers name the kind of agency, where a caller names the kind of help. */
  private static final Pattern NENA_SERVICE =
      Pattern.compile("urn:(?:nena|emergency):service:(?:sos|responder)(?:\\.psap)?(\\..+)?");

  private final Boundaries settings;
  private final Path file;
  private final Warnings warnings;
  private final List<Area> areas = new ArrayList<>();

  private BoundaryFile(Boundaries settings, Warnings warnings) {
    this.settings = settings;
    this.file = settings.file();
    this.warnings = warnings;
  }

  static List<Area> read(Boundaries settings, Warnings warnings) {
    BoundaryFile boundaries = new BoundaryFile(settings, warnings);
    GeoJsonFile.forEachFeature(settings.file(), boundaries::read);
    if (boundaries.areas.isEmpty()) {
      warnings.add(settings.file(), 0, "empty files", () -> "the file gives no area");
    }
    return boundaries.areas;
  }

  private void read(JsonNode feature, long line) {
    String name = TextFile.requireDecoded(name(feature, line), file, line);
    try {
      Geometry geometry = Polygons.of(feature.path("geometry"));
      String template = Objects.requireNonNullElse(settings.uri(), "{ServiceURI}");
      boolean whole = PLACEHOLDER.matcher(template).matches();
      String uri = fill(template, feature, whole ? value -> value : Syntax::escapeUser);
      if (geometry.isEmpty()) {
        warnings.add(
            file,
            line,
            "features that are not areas",
            () -> name + " is left out: it is not a polygon");
      } else if (uri == null) {
        warnings.add(file, line, "areas with no PSAP", () -> noPsap(name, template, feature));
      } else {
        areas.add(new Area(name, service(feature), psap(uri, line), geometry, file, line));
      }
    } catch (IllegalArgumentException e) {
      throw new DataFileException(file, line, name + ": " + e.getMessage());
    }
  }

  private String name(JsonNode feature, long line) {
    String own = settings.name() == null ? null : fill(settings.name(), feature, value -> value);
    if (own == null && settings.name() != null) {
      warnings.add(
          file, line, "areas with no name", () -> "nothing fills in the name " + settings.name());
    }
    for (String property : List.of("DsplayName", "DisplayName", "name", "id")) {
      own = own == null ? property(feature, property) : own;
    }
    return own == null ? "unnamed (line " + line + ")" : own;
  }

  private ServiceUrn service(JsonNode feature) {
    String template = settings.service();
    String urn = fill(template == null ? "{ServiceURN}" : template, feature, value -> value);
    if (urn == null && template != null) {
      throw new IllegalArgumentException("nothing fills in the service " + template);
    }
    if (urn == null) {
      return ServiceUrn.SOS;
    }
    Matcher nena = NENA_SERVICE.matcher(urn.toLowerCase(Locale.ROOT));
    if (nena.matches()) {
      String agency = Objects.requireNonNullElse(nena.group(1), "");
      return ServiceUrn.of(ServiceUrn.SOS + agency.replaceFirst("^\\.ems\\b", ".ambulance"));
    }
    return ServiceUrn.of(urn).withoutTest();
  }

  private Uri psap(String text, long line) {
    TextFile.requireDecoded(Syntax.unescape(text), file, line);
    Uri uri = Uri.parse(text);
    if (uri == null || !(uri.isSip() || uri.isTel())) {
      throw new IllegalArgumentException(
          "the PSAP \"" + text + "\" is not a sip:, sips: or tel: URI");
    }
    return uri;
  }

  private static String noPsap(String name, String template, JsonNode feature) {
    List<String> properties = new ArrayList<>();
    feature.path("properties").fieldNames().forEachRemaining(properties::add);
    return "the area "
        + name
        + " has no PSAP and is left out: nothing fills in "
        + template
        + " among its properties "
        + properties;
  }

  /** Null if the feature lacks a property that the template names. */
  private static @Nullable String fill(
      String template, JsonNode feature, UnaryOperator<String> escape) {
    StringBuilder filled = new StringBuilder();
    Matcher placeholder = PLACEHOLDER.matcher(template);
    while (placeholder.find()) {
      String value = property(feature, placeholder.group(1));
      if (value == null) {
        return null;
      }
      placeholder.appendReplacement(filled, Matcher.quoteReplacement(escape.apply(value)));
    }
    return placeholder.appendTail(filled).toString();
  }

  /** In any letter case, since shapefiles and databases change it. Null if absent or blank. */
  private static @Nullable String property(JsonNode feature, String name) {
    JsonNode properties = feature.path("properties");
    JsonNode value =
        name.equals("id") && feature.hasNonNull("id") ? feature.get("id") : properties.path(name);
    for (Map.Entry<String, JsonNode> property : properties.properties()) {
      if (value.isMissingNode() && property.getKey().strip().equalsIgnoreCase(name)) {
        value = property.getValue();
      }
    }
    // A GIS tool writes the code 322 as 322.0 once its column has had an empty value.
    boolean whole = value.isDouble() && value.canConvertToExactIntegral();
    String text = whole ? Long.toString(value.asLong()) : value.asText("");
    text = Normalizer.normalize(text.replace('\u00A0', ' ').strip(), Normalizer.Form.NFC);
    return text.isEmpty() ? null : text;
  }
}
