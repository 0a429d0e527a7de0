package dev.mayday.routing;

import static dev.mayday.routing.CsvRow.LATITUDE;
import static dev.mayday.routing.CsvRow.LONGITUDE;
import static dev.mayday.routing.CsvRow.RANGE;

import dev.mayday.location.CellId;
import dev.mayday.location.CellId.Radio;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.routing.CsvFile.Column;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Where each cell is. A country has a million of them, so a row is 32 bytes in arrays and no
 * object, behind an open-addressed hash table of row numbers.
 */
@SuppressWarnings("EnumOrdinal") // No ordinal leaves this object.
final class Cells {
  private static final Column RADIO = Column.required("radio", "rat", "technology");
  private static final Column MCC = Column.required("mcc");
  private static final Column NET = Column.required("net", "mnc");
  private static final Column AREA = Column.required("area", "tac", "lac");
  private static final Column CELL = Column.required("cell", "cellid", "cid", "ci", "eci", "nci");
  private static final List<Column> COLUMNS =
      List.of(RADIO, MCC, NET, AREA, CELL, LONGITUDE, LATITUDE, RANGE);

  /** OpenCelliD's files for single countries come in these columns, with no header. */
  private static final List<String> OPEN_CELL_ID =
      List.of(
          "radio",
          "mcc",
          "net",
          "area",
          "cell",
          "unit",
          "lon",
          "lat",
          "range",
          "samples",
          "changeable",
          "created",
          "updated",
          "averageSignal");

  private static final double UNITS_PER_DEGREE = 1e7;

  // A row's details.
  private static final int AREA_CODE = 0;
  private static final int MNC_DIGITS = 1;
  private static final int NORTH = 2;
  private static final int EAST = 3;
  private static final int METRES = 4;
  private static final int LINE = 5;
  private static final int WIDTH = 6;

  /** Radio (2 bits), MCC (10), MNC (10) and cell (36). */
  private long[] keys = new long[8];

  private int[] details = new int[keys.length * WIDTH];

  /** A row's number plus one, or 0. Never more than half full. */
  private int[] slots = new int[keys.length * 2];

  private int size;

  static Cells read(Path file, Warnings warnings) {
    Cells cells = new Cells();
    new CsvFile(file, COLUMNS, Cells::impliedHeader)
        .forEachRow(row -> cells.read(row, file, warnings));
    if (cells.size == 0) {
      warnings.add(file, 0, "empty files", () -> "the file gives no cell");
    }
    cells.keys = Arrays.copyOf(cells.keys, cells.size);
    cells.details = Arrays.copyOf(cells.details, cells.size * WIDTH);
    return cells;
  }

  int size() {
    return size;
  }

  /** The ground that a cell covers, or null if it is not listed. */
  @Nullable Shape find(CellId id) {
    int row = slots[slot(key(id.radio(), id), id.area())] - 1;
    if (row < 0 && id.radio() == Radio.LTE) {
      // The two are written alike, and whoever typed an identity could not say which it is.
      row = slots[slot(key(Radio.UMTS, id), id.area())] - 1;
    }
    return row < 0 ? null : Site.coverage(position(row), details[row * WIDTH + METRES]);
  }

  Site site(int row) {
    long key = keys[row];
    CellId id =
        new CellId(
            Radio.values()[(int) (key >>> 56)],
            (int) (key >>> 46) & 1023,
            (int) (key >>> 36) & 1023,
            details[row * WIDTH + MNC_DIGITS],
            details[row * WIDTH + AREA_CODE],
            key & ((1L << 36) - 1));
    return new Site(id.toString(), position(row), details[row * WIDTH + METRES]);
  }

  Position position(int row) {
    return new Position(
        details[row * WIDTH + NORTH] / UNITS_PER_DEGREE,
        details[row * WIDTH + EAST] / UNITS_PER_DEGREE);
  }

  int line(int row) {
    return details[row * WIDTH + LINE];
  }

  private static List<String> impliedHeader(List<String> row) {
    boolean data = row.size() == OPEN_CELL_ID.size() && row.get(1).matches("\\d{1,3}");
    return data && row.get(0).matches("GSM|UMTS|LTE|NR|CDMA") ? OPEN_CELL_ID : List.of();
  }

  private void read(CsvRow row, Path file, Warnings warnings) {
    CellId id;
    try {
      id = identity(row);
    } catch (IllegalArgumentException e) {
      // Public files hold such rows. No phone can name them, so no call loses by their absence.
      warnings.add(
          file, row.line(), "rows left out", () -> "the row is left out: " + e.getMessage());
      return;
    }
    int earlier = slots[slot(key(id.radio(), id), id.area())] - 1;
    if (earlier < 0) {
      add(id, row.position(), row.range(), row.line());
    } else {
      warnings.add(
          file,
          row.line(),
          "duplicate cells",
          () -> "cell " + id + " is a duplicate; line " + line(earlier) + " is used");
    }
  }

  private static CellId identity(CsvRow row) {
    Radio radio = radio(row);
    int mcc = code(row, MCC);
    int mnc = code(row, NET);
    // A spreadsheet drops leading zeros. North America's networks all have three digits.
    String written = row.text(NET);
    boolean three =
        mnc > 99
            || (written.length() == 3 && written.startsWith("0"))
            || mcc == 302
            || (mcc >= 310 && mcc <= 316);
    return new CellId(radio, mcc, mnc, three ? 3 : 2, code(row, AREA), row.wholeNumber(CELL));
  }

  private static int code(CsvRow row, Column column) {
    return (int) Math.max(-1, Math.min(row.wholeNumber(column), Integer.MAX_VALUE));
  }

  private static Radio radio(CsvRow row) {
    String name = row.text(RADIO);
    return switch (name.toUpperCase(Locale.ROOT)) {
      case "LTE", "4G", "E-UTRAN", "EUTRAN", "NBIOT", "NB-IOT" -> Radio.LTE;
      case "NR", "5G", "5G NR", "5G-NR" -> Radio.NR;
      case "UMTS", "3G", "UTRAN", "WCDMA" -> Radio.UMTS;
      case "GSM", "2G", "GERAN" -> Radio.GSM;
      case "CDMA" -> throw new IllegalArgumentException("CDMA cells are not supported");
      default -> throw row.error("radio \"" + name + "\" is not GSM, UMTS, LTE or NR");
    };
  }

  private void add(CellId id, Position position, double range, long line) {
    if (size == keys.length) {
      grow();
    }
    int at = size * WIDTH;
    keys[size] = key(id.radio(), id);
    details[at + AREA_CODE] = id.area();
    details[at + MNC_DIGITS] = id.mncDigits();
    details[at + NORTH] = (int) Math.round(position.latitude() * UNITS_PER_DEGREE);
    details[at + EAST] = (int) Math.round(position.longitude() * UNITS_PER_DEGREE);
    details[at + METRES] = (int) Math.round(range);
    details[at + LINE] = (int) line;
    index(size++);
  }

  private void grow() {
    keys = Arrays.copyOf(keys, 2 * size);
    details = Arrays.copyOf(details, keys.length * WIDTH);
    slots = new int[keys.length * 2];
    for (int row = 0; row < size; row++) {
      index(row);
    }
  }

  private void index(int row) {
    slots[slot(keys[row], details[row * WIDTH + AREA_CODE])] = row + 1;
  }

  /** The slot that holds this cell, or the empty one where it belongs. */
  private int slot(long key, int area) {
    int mask = slots.length - 1;
    long hash = (key * 0x9E3779B97F4A7C15L + area) * 0xC2B2AE3D27D4EB4FL;
    for (int slot = (int) (hash >>> Long.numberOfLeadingZeros(mask)); ; slot = (slot + 1) & mask) {
      int row = slots[slot] - 1;
      if (row < 0 || (keys[row] == key && details[row * WIDTH + AREA_CODE] == area)) {
        return slot;
      }
    }
  }

  private static long key(Radio radio, CellId id) {
    return (long) radio.ordinal() << 56 | (long) id.mcc() << 46 | (long) id.mnc() << 36 | id.cell();
  }
}
