package dev.mayday.location;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A cell's identity (TS 24.229 7.2A.4.3): MCC, MNC, then the area and the cell in hexadecimal.
 *
 * @param mncDigits 2 or 3: networks 01 and 001 are written differently
 * @param area the tracking or location area code
 */
public record CellId(Radio radio, int mcc, int mnc, int mncDigits, int area, long cell) {

  /** A radio technology, with the number of hexadecimal digits in its areas and its cells. */
  public enum Radio {
    LTE(4, 7, "3GPP-E-UTRAN-FDD"),
    NR(6, 9, "3GPP-NR-FDD"),
    UMTS(4, 7, "3GPP-UTRAN-FDD"),
    GSM(4, 4, "3GPP-GERAN");

    private final int areaDigits;
    private final int cellDigits;
    private final String accessType;

    Radio(int areaDigits, int cellDigits, String accessType) {
      this.areaDigits = areaDigits;
      this.cellDigits = cellDigits;
      this.accessType = accessType;
    }
  }

  public CellId {
    if (mcc < 0 || mcc > 999) {
      throw new IllegalArgumentException("an MCC has three digits, so it cannot be " + mcc);
    }
    if (mncDigits < 2 || mncDigits > 3 || mnc < 0 || mnc > (mncDigits == 2 ? 99 : 999)) {
      throw new IllegalArgumentException("an MNC has two or three digits, so it cannot be " + mnc);
    }
    if (area < 0 || area >> (4 * radio.areaDigits) != 0) {
      throw new IllegalArgumentException("area " + area + " is out of range for " + radio);
    }
    if (cell < 0 || cell >> (4 * radio.cellDigits) != 0) {
      throw new IllegalArgumentException("cell " + cell + " is out of range for " + radio);
    }
  }

  /** Null unless the text is an identity of this radio. Its length tells that of the MNC. */
  public static @Nullable CellId parse(Radio radio, String text) {
    int cellStart = text.length() - radio.cellDigits;
    int areaStart = cellStart - radio.areaDigits;
    // An LTE cell on a 5G core has that core's six-digit area.
    if (radio == Radio.LTE && areaStart >= 7 && text.startsWith("00", areaStart - 2)) {
      return parse(radio, text.substring(0, areaStart - 2) + text.substring(areaStart));
    }
    if (areaStart != 5 && areaStart != 6) {
      return null;
    }
    long mcc = number(text, 0, 3, 10);
    long mnc = number(text, 3, areaStart, 10);
    long area = number(text, areaStart, cellStart, 16);
    long cell = number(text, cellStart, text.length(), 16);
    return (mcc | mnc | area | cell) < 0
        ? null
        : new CellId(radio, (int) mcc, (int) mnc, areaStart - 3, (int) area, cell);
  }

  /**
   * Reads an identity that a person typed, taking the radio from its length. UTRAN's look like
   * LTE's, and are read as those.
   *
   * @throws IllegalArgumentException with a message for that person
   */
  public static CellId parse(String text) {
    for (Radio radio : List.of(Radio.NR, Radio.LTE, Radio.GSM)) {
      CellId id = parse(radio, text.strip());
      if (id != null) {
        return id;
      }
    }
    throw new IllegalArgumentException(
        "\""
            + text
            + "\" is not a cell identity: write the MCC, the MNC, then the area and the cell"
            + " in hexadecimal (LTE 4 + 7 digits, NR 6 + 9, GSM 4 + 4), as in 0010100010000101");
  }

  /** The P-Access-Network-Info of a phone in this cell. */
  public String toAccessNetworkInfo() {
    return radio.accessType + (radio == Radio.GSM ? ";cgi-3gpp=" : ";utran-cell-id-3gpp=") + this;
  }

  /** As in P-Access-Network-Info: {@code 0010100010000101}. */
  @Override
  public String toString() {
    return padded(mcc, 10, 3)
        + padded(mnc, 10, mncDigits)
        + padded(area, 16, radio.areaDigits)
        + padded(cell, 16, radio.cellDigits);
  }

  private static String padded(long value, int radix, int width) {
    String digits = Long.toString(value, radix).toUpperCase(Locale.ROOT);
    return "0".repeat(width - digits.length()) + digits;
  }

  private static long number(String text, int start, int end, int radix) {
    long value = 0;
    for (int i = start; i < end; i++) {
      int digit = text.charAt(i) < 128 ? Character.digit(text.charAt(i), radix) : -1;
      if (digit < 0) {
        return -1;
      }
      value = value * radix + digit;
    }
    return value;
  }
}
