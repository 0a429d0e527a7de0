package dev.mayday.routing;

import dev.mayday.location.Position;
import dev.mayday.routing.CsvFile.Column;
import dev.mayday.routing.CsvFile.Layout;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** One row of a table. Its numbers may have a decimal comma, or groups of thousands. */
public final class CsvRow {
  static final Column LONGITUDE = Column.required("lon", "longitude", "lng", "long", "x");
  static final Column LATITUDE = Column.required("lat", "latitude", "y");
  static final Column RANGE = Column.optional("range", "rangem", "radius", "radiusm", "accuracy");

  private static final double MAX_RANGE = 20_000_000;
  private static final Pattern GROUPED = Pattern.compile("[1-9]\\d{0,2}(_\\d{3})+(\\.\\d*)?");
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

  private final Path file;
  private final long line;
  private final Layout layout;
  private final List<String> fields;

  CsvRow(Path file, long line, Layout layout, List<String> fields) {
    this.file = file;
    this.line = line;
    this.layout = layout;
    this.fields = fields;
    for (int i = layout.header().size(); i < fields.size(); i++) {
      if (!fields.get(i).isEmpty()) {
        throw error(
            "the row has "
                + fields.size()
                + " fields and the header "
                + layout.header().size()
                + "; a value that holds the separator, such as a decimal comma, needs quotes");
      }
    }
  }

  public long line() {
    return line;
  }

  /** Empty where an optional column has no value. */
  public String text(Column column) {
    Integer index = layout.indexes().get(column.name());
    String text = index == null || index >= fields.size() ? "" : fields.get(index);
    if (text.isEmpty() && column.required()) {
      throw error(column.name() + " is empty");
    }
    // Spreadsheets keep a value from being taken for a number by ="007" or '007.
    if (text.startsWith("=\"") && text.endsWith("\"") && text.length() > 2) {
      return text.substring(2, text.length() - 1);
    }
    return TextFile.requireDecoded(text.startsWith("'") ? text.substring(1) : text, file, line);
  }

  /** An identifier that a spreadsheet has shown as 1.23E+10 has lost digits, and is refused. */
  long wholeNumber(Column column) {
    String text = text(column);
    if (text.startsWith("0x") && text.matches("0x\\p{XDigit}{1,15}")) {
      return Long.decode(text);
    }
    double value = number(column, text, decimalMark());
    if (value != Math.rint(value) || text.indexOf('E') >= 0 || text.indexOf('e') >= 0) {
      throw error(column.name() + " \"" + text + "\" is not a whole number with all its digits");
    }
    return (long) value;
  }

  Position position() {
    double latitude = degrees(LATITUDE);
    double longitude = degrees(LONGITUDE);
    if (Math.abs(latitude) > 180 || Math.abs(longitude) > 180) {
      throw error(
          "lon "
              + text(LONGITUDE)
              + " and lat "
              + text(LATITUDE)
              + " are not degrees; a projected"
              + " coordinate system must be converted to WGS 84");
    }
    if (Math.abs(latitude) > 90) {
      throw error("lat " + text(LATITUDE) + " is beyond the pole; are lat and lon swapped?");
    }
    return new Position(latitude, longitude);
  }

  /** In metres; 0 where none is given. */
  double range() {
    String text = text(RANGE);
    double range = text.isEmpty() ? 0 : number(RANGE, text, decimalMark());
    if (range < 0 || range > MAX_RANGE) {
      throw error("range \"" + text + "\" is not a distance in metres");
    }
    return range;
  }

  public DataFileException error(String cause) {
    return new DataFileException(file, line, cause);
  }

  /** Degrees never reach a thousand, so any comma in them is a decimal one. */
  private double degrees(Column column) {
    String text = text(column);
    return number(column, text, text.indexOf(',') >= 0 ? ',' : '.');
  }

  /** The coordinates show whether 1.500 in their row is fifteen hundred or one and a half. */
  private char decimalMark() {
    return text(LATITUDE).indexOf(',') >= 0 || text(LONGITUDE).indexOf(',') >= 0 ? ',' : '.';
  }

  private double number(Column column, String text, char decimalMark) {
    if (isPlain(text, decimalMark)) {
      return Double.parseDouble(text.replace(',', '.'));
    }
    String signed = text.replace('\u2212', '-');
    String grouped =
        signed
            .replace(decimalMark == ',' ? '.' : ',', '_')
            .replace(',', '.')
            .replaceAll("[ '\u00A0\u202F\u2019]", "_");
    String number =
        GROUPED.matcher(grouped).matches() ? grouped.replace("_", "") : signed.replace(',', '.');
    if (!DECIMAL.matcher(number).matches()) {
      throw error(column.name() + " \"" + text + "\" is not a number");
    }
    return Double.parseDouble(number);
  }

  private static boolean isPlain(String text, char decimalMark) {
    int marks = 0;
    int start = text.startsWith("-") ? 1 : 0;
    for (int i = start; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == decimalMark ? ++marks > 1 : c < '0' || c > '9') {
        return false;
      }
    }
    return text.length() > start + marks;
  }
}
