package dev.mayday.location;

import java.util.Arrays;

/** Reads the numbers of GML text, as senders really write them. */
final class Numbers {
  private static final int EXACT_DIGITS = 15;

  private Numbers() {}

  /**
   * Numbers between white space or commas. Each is decimal, or degrees, minutes and seconds with a
   * hemisphere, as in RFC 4119: {@code 37:46:30N}.
   *
   * @throws IllegalArgumentException if one is neither
   */
  static double[] list(String text) {
    double[] numbers = new double[3];
    int count = 0;
    for (int start = 0, end; start < text.length(); start = end + 1) {
      end = start;
      while (end < text.length() && text.charAt(end) > ' ' && text.charAt(end) != ',') {
        end++;
      }
      if (end > start) {
        if (count == numbers.length) {
          numbers = Arrays.copyOf(numbers, 2 * count);
        }
        numbers[count++] = number(text, start, end);
      }
    }
    return count == numbers.length ? numbers : Arrays.copyOf(numbers, count);
  }

  /** One decimal number. NaN if the text is anything else. */
  static double one(String text) {
    return decimal(text.replace(',', '.'), 0, text.length());
  }

  private static double number(String text, int start, int end) {
    int hemisphere = "NESW".indexOf(text.charAt(end - 1));
    double value = hemisphere < 0 ? decimal(text, start, end) : degrees(text, start, end - 1);
    if (Double.isNaN(value)) {
      throw new IllegalArgumentException("a coordinate is not a number");
    }
    return hemisphere >= 2 ? -value : value;
  }

  private static double degrees(String text, int start, int end) {
    double value = 0;
    double parts = 1;
    for (int i = start, from = start; i <= end; i++) {
      if (i == end || text.charAt(i) == ':') {
        value += decimal(text, from, i) / parts;
        parts *= 60;
        from = i + 1;
      }
    }
    return value;
  }

  /**
   * Up to fifteen digits and a power of ten are both exact in a double, so their quotient is the
   * nearest double, at a fraction of the cost of the JDK's general method.
   */
  private static double decimal(String text, int start, int end) {
    boolean negative = start < end && text.charAt(start) == '-';
    long digits = 0;
    int count = 0;
    double scale = 0;
    for (int i = negative ? start + 1 : start; i < end; i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9' && count++ < EXACT_DIGITS) {
        digits = digits * 10 + (c - '0');
        scale *= 10;
      } else if (c == '.' && scale == 0) {
        scale = 1;
      } else {
        return general(text.substring(start, end));
      }
    }
    double value = count == 0 ? Double.NaN : digits / Math.max(scale, 1);
    return negative ? -value : value;
  }

  private static double general(String text) {
    try {
      return text.length() > 64 ? Double.NaN : Double.parseDouble(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
