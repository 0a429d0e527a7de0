package dev.mayday.lab.subscriber;

import static java.util.Objects.requireNonNull;

import dev.mayday.routing.CsvFile.Column;
import dev.mayday.routing.CsvRow;
import dev.mayday.sip.message.Syntax;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A row of the subscribers' file: one user, or a range of them. The users of a range are the row's
 * name followed by 1, 2 and so on, with consecutive numbers, and are made only when asked for.
 */
final class Row extends AbstractList<Subscriber> {
  private static final Column USER =
      Column.required("user", "subscriber", "identity", "sipuri", "username");
  private static final Column PASSWORD = Column.required("password", "secret");
  private static final Column NUMBER = Column.optional("number", "msisdn", "tel", "phonenumber");
  private static final Column NAME = Column.optional("name", "displayname");
  private static final Column DIGEST = Column.optional("digest", "algorithm");
  private static final Column COUNT = Column.optional("count");
  static final List<Column> COLUMNS = List.of(USER, PASSWORD, NUMBER, NAME, DIGEST, COUNT);

  private static final int LARGEST_RANGE = 10_000_000;

  private final Subscriber written;
  private final int count;
  private final long line;

  Row(CsvRow row) {
    Subscriber user;
    try {
      user = Subscriber.of(row.text(USER), row.text(PASSWORD));
    } catch (IllegalArgumentException e) {
      throw row.error(String.valueOf(e.getMessage()));
    }
    written =
        new Subscriber(
            user.user(), user.domain(), user.password(), number(row), name(row), algorithms(row));
    count = count(row);
    line = row.line();
    if (isRange() && Character.isDigit(user.user().charAt(user.user().length() - 1))) {
      throw row.error("the name of a range is followed by 1, 2, 3, so it cannot end in a digit");
    }
    if (hasNumber() && ("+" + lastNumber()).length() != requireNonNull(written.number()).length()) {
      throw row.error("the range's last number, +" + lastNumber() + ", is longer than its first");
    }
  }

  /**
   * A spreadsheet drops the plus sign, which does no harm, or shows 1.5E+10, which loses digits.
   */
  private static @Nullable String number(CsvRow row) {
    String text = whole(row.text(NUMBER));
    if (text.isEmpty()) {
      return null;
    }
    if (!text.matches("(tel:)?\\+?[1-9]([-()\\h]{0,2}\\d){2,14}")) {
      throw row.error(
          "number \""
              + text
              + "\" is not an international one such as +15550123, with all its"
              + " digits; in a spreadsheet, make the column text");
    }
    return "+" + text.replaceAll("\\D", "");
  }

  /** Without the decimals that a spreadsheet gives a whole number. Three could be thousands. */
  private static String whole(String text) {
    return text.replaceFirst("^(\\+?\\d+)[.,]00?$", "$1");
  }

  private static String name(CsvRow row) {
    return row.text(NAME).replaceAll("\\p{Cc}+", " ");
  }

  private static List<Digest.Algorithm> algorithms(CsvRow row) {
    List<Digest.Algorithm> algorithms = new ArrayList<>();
    String text = row.text(DIGEST);
    for (String name : (text.isEmpty() ? "MD5" : text).split("[\\h,;/]+", -1)) {
      Digest.Algorithm algorithm = Digest.Algorithm.named(name.replaceFirst("(?i)SHA2", "SHA-2"));
      if (algorithm == null) {
        throw row.error(
            "digest \"" + text + "\" is not MD5, SHA-256, or both with a space between");
      }
      algorithms.add(algorithm);
    }
    return algorithms.stream().distinct().toList();
  }

  /** 0 for a single user. */
  private static int count(CsvRow row) {
    String text = row.text(COUNT);
    long count = text.isEmpty() ? 0 : Syntax.number(whole(text).replaceAll("\\h", ""));
    if (!text.isEmpty() && (count < 1 || count > LARGEST_RANGE)) {
      throw row.error(
          "count \"" + text + "\" is not a number from 1 to " + LARGEST_RANGE + " in plain digits");
    }
    return (int) count;
  }

  /** As the row has it. For a range, that is none of its users. */
  Subscriber written() {
    return written;
  }

  long line() {
    return line;
  }

  boolean isRange() {
    return count > 0;
  }

  boolean hasNumber() {
    return written.number() != null;
  }

  long firstNumber() {
    return Long.parseLong(requireNonNull(written.number()));
  }

  long lastNumber() {
    return firstNumber() + size() - 1;
  }

  @Override
  public int size() {
    return Math.max(1, count);
  }

  @Override
  public Subscriber get(int index) {
    Objects.checkIndex(index, size());
    if (!isRange()) {
      return written;
    }
    return new Subscriber(
        written.user() + (index + 1),
        written.domain(),
        written.password(),
        hasNumber() ? "+" + (firstNumber() + index) : null,
        written.name().isEmpty() ? "" : written.name() + " " + (index + 1),
        written.algorithms());
  }
}
