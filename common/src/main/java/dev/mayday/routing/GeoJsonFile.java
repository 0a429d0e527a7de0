package dev.mayday.routing;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.function.ObjLongConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the features of a GeoJSON file (RFC 7946) one at a time: from a collection, a list, a lone
 * feature or geometry, or one of those on each line.
 */
final class GeoJsonFile {
  private static final JsonMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_RS_CONTROL_CHAR)
          .enable(
              StreamReadFeature.STRICT_DUPLICATE_DETECTION,
              StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .build();

  /** WGS 84, and the national systems in degrees that are within a few metres of it. */
  private static final Pattern DEGREES =
      Pattern.compile(
          "(?i)(.*\\D)?(CRS:?8[34]h?|WGS ?84|4326|4979|4258|4269|4283|7844|4617|4612|6668|4167|4674"
              + "|4490|4171|6318)");

  private final Path file;
  private final ObjLongConsumer<JsonNode> action;

  /** Held back, since a projected system that is named further down is the better explanation. */
  private @Nullable DataFileException fault;

  private GeoJsonFile(Path file, ObjLongConsumer<JsonNode> action) {
    this.file = file;
    this.action = action;
  }

  /** Hands over each feature with the line on which it begins. */
  static void forEachFeature(Path file, ObjLongConsumer<JsonNode> action) {
    TextFile.read(file, new GeoJsonFile(file, action)::read);
  }

  private void read(Reader text) throws IOException {
    try (JsonParser parser = JSON.createParser(text)) {
      if (parser.nextToken() == null) {
        throw new DataFileException(file, 1, "the file is empty");
      }
      do {
        readValue(parser);
      } while (parser.nextToken() != null);
    } catch (JsonProcessingException e) {
      long line = e.getLocation() == null ? 0 : e.getLocation().getLineNr();
      String cause =
          e instanceof JsonEOFException
              ? "the file is cut short"
              : e.getOriginalMessage().replaceAll(" \\((start marker|for \\w+ starting) at .*", "");
      throw new DataFileException(file, line, "this is not valid JSON: " + cause);
    }
    if (fault != null) {
      throw fault;
    }
  }

  private void readValue(JsonParser parser) throws IOException {
    long line = parser.currentTokenLocation().getLineNr();
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        readValue(parser);
      }
    } else if (parser.currentToken() == JsonToken.START_OBJECT) {
      readObject(parser, line);
    } else {
      throw new DataFileException(
          file, line, "a GeoJSON feature is expected, not " + parser.getText());
    }
  }

  private void readObject(JsonParser parser, long line) throws IOException {
    ObjectNode object = JSON.createObjectNode();
    boolean collection = false;
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      parser.nextToken();
      long at = parser.currentTokenLocation().getLineNr();
      switch (name) {
        case "features" -> {
          collection = true;
          readValue(parser);
        }
        case "crs" -> requireDegrees(parser.readValueAsTree(), at);
        case "arcs" -> throw otherFormat("TopoJSON", at);
        case "spatialReference" -> throw otherFormat("Esri JSON", at);
        default -> object.set(name, parser.readValueAsTree());
      }
    }
    if (collection || fault != null) {
      return;
    }
    if (!object.has("geometry")
        && !object.has("coordinates")
        && !object.has("geometries")
        && !object.has("properties")) {
      throw new DataFileException(
          file, line, "this is not GeoJSON: it has no features and no geometry");
    }
    try {
      boolean bare = object.has("coordinates") || object.has("geometries");
      action.accept(bare ? JSON.createObjectNode().set("geometry", object) : object, line);
    } catch (DataFileException e) {
      fault = e;
    }
  }

  private void requireDegrees(@Nullable JsonNode crs, long line) {
    if (crs == null || crs.isNull()) {
      return;
    }
    JsonNode properties = crs.path("properties");
    String name =
        properties.has("code")
            ? "EPSG:" + properties.get("code").asText()
            : properties.path("name").asText(crs.isTextual() ? crs.asText() : crs.toString());
    if (!DEGREES.matcher(name.strip()).matches()) {
      throw new DataFileException(
          file,
          line,
          "the coordinate system "
              + name
              + " is projected or unknown; export the file in WGS 84 (EPSG:4326)");
    }
  }

  private DataFileException otherFormat(String format, long line) {
    return new DataFileException(file, line, "this is " + format + "; export it as GeoJSON");
  }
}
