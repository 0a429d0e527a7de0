package dev.mayday.routing;

import static dev.mayday.routing.CsvRow.LATITUDE;
import static dev.mayday.routing.CsvRow.LONGITUDE;
import static dev.mayday.routing.CsvRow.RANGE;

import dev.mayday.location.Shape;
import dev.mayday.routing.CsvFile.Column;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where each WLAN access point and fixed line is. */
final class AccessPoints {
  private static final Column ID = Column.required("id", "bssid", "mac", "macaddress", "lineid");
  private static final int MAC_DIGITS = 12;

  record Row(Site site, long line) {}

  private final Map<String, Row> rows = new LinkedHashMap<>();

  static AccessPoints read(Path file, Warnings warnings) {
    AccessPoints points = new AccessPoints();
    new CsvFile(file, List.of(ID, LONGITUDE, LATITUDE, RANGE), first -> List.of())
        .forEachRow(row -> points.read(row, file, warnings));
    if (points.rows.isEmpty()) {
      warnings.add(file, 0, "empty files", () -> "the file gives no access point");
    }
    return points;
  }

  Collection<Row> rows() {
    return rows.values();
  }

  /** The ground that an access point covers, or null if it is not listed. */
  @Nullable Shape find(String id) {
    Row row = rows.get(plain(id));
    return row == null ? null : Site.coverage(row.site().position(), row.site().range());
  }

  private void read(CsvRow row, Path file, Warnings warnings) {
    String id = row.text(ID);
    if (id.matches("\\d[.,]\\d+E\\+\\d+")) {
      throw row.error("id \"" + id + "\" has lost its digits; format the column as text");
    }
    if (id.chars().anyMatch(Character::isISOControl)) {
      throw row.error("id holds a line break or a control character, which no header can");
    }
    Site site = new Site(id, row.position(), row.range());
    Row earlier = rows.putIfAbsent(plain(id), new Row(site, row.line()));
    if (earlier != null) {
      warnings.add(
          file,
          row.line(),
          "duplicate access points",
          () -> "access point " + id + " is a duplicate; line " + earlier.line() + " is used");
    }
  }

  /** One spelling for an identifier: lower case, and a MAC address as its bare digits. */
  private static String plain(String id) {
    String lower = Normalizer.normalize(id, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
    StringBuilder digits = new StringBuilder(MAC_DIGITS);
    for (int i = 0; i < lower.length(); i++) {
      char c = lower.charAt(i);
      if (Character.digit(c, 16) >= 0) {
        digits.append(c);
      } else if (c != ':' && c != '-' && c != '.') {
        return lower;
      }
    }
    return digits.length() == MAC_DIGITS ? digits.toString() : lower;
  }
}
