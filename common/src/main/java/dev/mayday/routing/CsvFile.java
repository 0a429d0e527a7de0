package dev.mayday.routing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table as spreadsheets save it: any of four separators, title rows above the header,
 * columns in any order and letter case, blank rows, comments, and the header again further down.
 */
public final class CsvFile {
  private static final CsvFactory FACTORY = new CsvFactory();
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final int HEAD = 1 << 15;

  /** A column, by all the names that it goes by. The first is the documented one. */
  public record Column(boolean required, List<String> names) {
    public static Column required(String... names) {
      return new Column(true, List.of(names));
    }

    public static Column optional(String... names) {
      return new Column(false, List.of(names));
    }

    String name() {
      return names.get(0);
    }
  }

  /**
   * How a file is laid out.
   *
   * @param skipped the number of lines above the first row of data
   * @param header the names of its columns; made up where the file has none
   */
  record Layout(char separator, int skipped, List<String> header, Map<String, Integer> indexes) {}

  private final Path file;
  private final List<Column> columns;
  private final Function<List<String>, List<String>> impliedHeader;

  /**
   * Describes a file.
   *
   * @param impliedHeader the header that a first row of data implies, or an empty list
   */
  public CsvFile(
      Path file, List<Column> columns, Function<List<String>, List<String>> impliedHeader) {
    this.file = file;
    this.columns = columns;
    this.impliedHeader = impliedHeader;
  }

  /** The row that is handed over is valid only during the call. */
  public void forEachRow(Consumer<CsvRow> action) {
    TextFile.read(file, text -> read(text, action));
  }

  private void read(BufferedReader text, Consumer<CsvRow> action) throws IOException {
    Layout layout = layout(head(text));
    for (int i = 0; i < layout.skipped(); i++) {
      text.readLine();
    }
    List<String> fields = new ArrayList<>();
    long line = layout.skipped() + 1L;
    try (CsvParser parser = parser(text, layout.separator())) {
      while (parser.nextToken() == JsonToken.START_ARRAY) {
        line = layout.skipped() + (long) parser.currentLocation().getLineNr();
        readFields(parser, fields);
        if (isData(fields, layout)) {
          action.accept(new CsvRow(file, line, layout, fields));
        }
      }
    } catch (JsonProcessingException e) {
      throw new DataFileException(file, line, "the row is not CSV: " + e.getOriginalMessage());
    }
  }

  private static List<String> head(BufferedReader text) throws IOException {
    char[] head = new char[HEAD];
    text.mark(HEAD + 1);
    int length = Math.max(0, text.read(head));
    text.reset();
    return new String(head, 0, length).lines().limit(100).toList();
  }

  private Layout layout(List<String> lines) throws IOException {
    Layout nearest = null;
    for (int i = 0; i < lines.size(); i++) {
      for (char separator : SEPARATORS) {
        List<String> fields = fields(lines.get(i), separator);
        List<String> implied = impliedHeader.apply(fields);
        if (!implied.isEmpty() && nearest == null) {
          return new Layout(separator, i, implied, indexes(implied, i + 1));
        }
        Layout layout = new Layout(separator, i + 1, fields, indexes(fields, i + 1));
        if (missing(layout).isEmpty()) {
          return layout;
        }
        if (layout.indexes().size() > (nearest == null ? 1 : nearest.indexes().size())) {
          nearest = layout;
        }
      }
    }
    throw noHeader(nearest);
  }

  private DataFileException noHeader(@Nullable Layout nearest) {
    String all = String.join(",", columns.stream().map(Column::name).toList());
    if (nearest == null) {
      return new DataFileException(file, 1, "there is no header row with the columns " + all);
    }
    String lacking = String.join(" or ", missing(nearest));
    return new DataFileException(
        file, nearest.skipped(), "the header has no column " + lacking + "; it needs " + all);
  }

  private List<String> missing(Layout layout) {
    return columns.stream()
        .filter(column -> column.required() && !layout.indexes().containsKey(column.name()))
        .map(Column::name)
        .toList();
  }

  private Map<String, Integer> indexes(List<String> header, int line) {
    List<String> names = header.stream().map(CsvFile::plain).toList();
    Map<String, Integer> indexes = new HashMap<>();
    for (Column column : columns) {
      String name = column.names().stream().filter(names::contains).findFirst().orElse(null);
      if (name != null) {
        if (names.indexOf(name) != names.lastIndexOf(name)) {
          throw new DataFileException(file, line, "the header has two columns named " + name);
        }
        indexes.put(column.name(), names.indexOf(name));
      }
    }
    return indexes;
  }

  /** "Cell ID", "cell_id" and "#CELLID" are one name. */
  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
  }

  private static boolean isData(List<String> fields, Layout layout) {
    for (int i = 0; i < fields.size(); i++) {
      String field = fields.get(i);
      if (!field.isEmpty()) {
        boolean header =
            i < layout.header().size() && field.equalsIgnoreCase(layout.header().get(i));
        return !header && !field.startsWith("#");
      }
    }
    return false;
  }

  private static List<String> fields(String line, char separator) throws IOException {
    List<String> fields = new ArrayList<>();
    try (CsvParser parser = parser(new StringReader(line), separator)) {
      if (parser.nextToken() == JsonToken.START_ARRAY) {
        readFields(parser, fields);
      }
    } catch (JsonProcessingException notThisSeparator) {
      fields.clear();
    }
    return fields;
  }

  private static CsvParser parser(Reader text, char separator) throws IOException {
    CsvParser parser = FACTORY.createParser(text);
    parser.setSchema(CsvSchema.emptySchema().withColumnSeparator(separator));
    return parser;
  }

  private static void readFields(CsvParser parser, List<String> fields) throws IOException {
    fields.clear();
    while (parser.nextToken() == JsonToken.VALUE_STRING) {
      fields.add(trimmed(parser.getText()));
    }
  }

  /** Without invisible characters at its ends, or the quotes that a space before them hid. */
  private static String trimmed(String field) {
    int start = 0;
    int end = field.length();
    while (start < end && isInvisible(field.charAt(start))) {
      start++;
    }
    while (end > start && isInvisible(field.charAt(end - 1))) {
      end--;
    }
    boolean quoted = end - start >= 2 && field.charAt(start) == '"' && field.charAt(end - 1) == '"';
    return quoted ? field.substring(start + 1, end - 1) : field.substring(start, end);
  }

  private static boolean isInvisible(char c) {
    return c <= ' '
        || (c > '~' && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT));
  }
}
