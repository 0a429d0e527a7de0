package dev.mayday.lab.subscriber;

import dev.mayday.routing.CsvFile;
import dev.mayday.routing.CsvRow;
import dev.mayday.service.Setting;
import dev.mayday.service.SettingsFile;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The users of a home network, from a table. Those of any domain but the operator's roam. */
public final class Subscribers {
  private final String network;
  private final List<Row> rows = new ArrayList<>();
  private final Map<String, Row> singles = new HashMap<>();
  private final Map<String, Row> ranges = new HashMap<>();
  private final NavigableMap<Long, Row> numbers = new TreeMap<>();

  private Subscribers(String network) {
    this.network = network.toLowerCase(Locale.ROOT);
  }

  /** Reads the file that a home network's settings name. What is wrong has its file and line. */
  public static Subscribers read(Setting home) {
    Subscribers all = new Subscribers(home.get("network").or("lab.test").text());
    Setting file = home.get("subscribers");
    new CsvFile(file.file(), Row.COLUMNS, fields -> List.of()).forEachRow(all::add);
    if (all.rows.isEmpty()) {
      throw file.problem(file.file() + " has no subscribers");
    }
    return all;
  }

  /** For a phone, which needs nothing else of those settings. */
  public static Subscribers ofHome(Path settings) {
    return SettingsFile.readPart(settings, Subscribers::read);
  }

  private void add(CsvRow text) {
    Row row = new Row(text);
    Subscriber user = row.written();
    Row same = row.isRange() ? clashOf(row) : rowOf(user.user(), user.domain());
    if (same != null) {
      throw text.error(user + " gives a user who is also on line " + same.line());
    }
    if (row.hasNumber()) {
      Map.Entry<Long, Row> below = numbers.floorEntry(row.lastNumber());
      if (below != null && below.getValue().lastNumber() >= row.firstNumber()) {
        long shared = Math.max(below.getKey(), row.firstNumber());
        throw text.error("the number +" + shared + " is also on line " + below.getValue().line());
      }
      numbers.put(row.firstNumber(), row);
    }
    (row.isRange() ? ranges : singles).put(user.address(), row);
    rows.add(row);
  }

  private @Nullable Row clashOf(Row range) {
    for (Row single : singles.values()) {
      Subscriber user = single.written();
      if (user.domain().equals(range.written().domain()) && indexIn(range, user.user()) >= 0) {
        return single;
      }
    }
    return ranges.get(range.written().address());
  }

  private @Nullable Row rowOf(String user, String domain) {
    int end = user.length();
    while (end > 0 && Character.isDigit(user.charAt(end - 1))) {
      end--;
    }
    Row range = ranges.get(user.substring(0, end) + "@" + domain);
    return range != null && indexIn(range, user) >= 0 ? range : singles.get(user + "@" + domain);
  }

  /** Negative for a user who is not of the range. */
  private static int indexIn(Row range, String user) {
    String name = range.written().user();
    if (!user.startsWith(name) || user.startsWith("0", name.length())) {
      return -1;
    }
    long number = Syntax.number(user.substring(name.length()));
    return number <= range.size() ? (int) number - 1 : -1;
  }

  /** Whom a public user identity names: a SIP URI, or a number in a tel or a SIP URI. */
  public @Nullable Subscriber find(Uri identity) {
    String user = identity.user();
    HostPort host = identity.hostPort();
    if (user == null) {
      return null;
    }
    Subscriber named = host == null ? null : find(user, host.host());
    return named != null ? named : withNumber(Parameters.before(user));
  }

  private @Nullable Subscriber find(String user, String domain) {
    Row row = rowOf(user, domain.toLowerCase(Locale.ROOT));
    return row == null ? null : row.get(row.isRange() ? indexIn(row, user) : 0);
  }

  private @Nullable Subscriber withNumber(String text) {
    String digits = text.replaceAll("[-.()]", "");
    if (!digits.matches("\\+[1-9]\\d{0,14}")) {
      return null;
    }
    long number = Long.parseLong(digits);
    Map.Entry<Long, Row> below = numbers.floorEntry(number);
    return below == null || below.getValue().lastNumber() < number
        ? null
        : below.getValue().get((int) (number - below.getKey()));
  }

  /**
   * By what a person types: a URI, a number, user@domain, or the user alone, who is looked for in
   * the operator's domain and then in the others.
   */
  public @Nullable Subscriber named(String name) {
    if (name.contains(":") || name.contains("@")) {
      Uri uri = Uri.parse(name.contains(":") ? name : "sip:" + name);
      return uri == null ? null : find(uri);
    }
    return Stream.concat(Stream.of(network), rows.stream().map(row -> row.written().domain()))
        .distinct()
        .map(domain -> find(name, domain))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(withNumber(name));
  }

  public boolean isRoaming(Subscriber subscriber) {
    return !subscriber.domain().equals(network);
  }

  /** The first user of this kind, or null. */
  public @Nullable Subscriber usual(boolean roaming) {
    return ofKind(roaming).findFirst().map(row -> row.get(0)).orElse(null);
  }

  /** The users of the largest range of this kind, or failing that all its single users. */
  public List<Subscriber> range(boolean roaming) {
    Row largest =
        ofKind(roaming).filter(Row::isRange).max(Comparator.comparingInt(Row::size)).orElse(null);
    return largest != null ? largest : ofKind(roaming).map(Row::written).toList();
  }

  private Stream<Row> ofKind(boolean roaming) {
    return rows.stream().filter(row -> isRoaming(row.written()) == roaming);
  }

  /** Each row's first user, with the number of its users. It has no passwords. */
  public JsonArray toJson(int limit) {
    return new JsonArray(rows.stream().limit(limit).map(this::toJson).toList());
  }

  private JsonObject toJson(Row row) {
    Subscriber first = row.get(0);
    return new JsonObject()
        .put("user", first.address())
        .put("number", first.number())
        .put("name", first.name())
        .put("digest", first.algorithms().stream().map(Digest.Algorithm::label).toList())
        .put("count", row.size())
        .put("roaming", isRoaming(first));
  }
}
