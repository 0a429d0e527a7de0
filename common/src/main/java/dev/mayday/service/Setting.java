package dev.mayday.service;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Uri;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A place in a settings file: a value, a list, a section of keys, or nothing.
 *
 * <pre>{@code
 * Duration timeout = settings.get("lrf-timeout").or("2s").duration();
 * List<Uri> lrfs = settings.get("lrfs").list(Setting::sipUri);
 * HostPort capture = settings.get("capture").optional(Setting::address);
 * }</pre>
 *
 * <p>A value is the text as it was typed, so {@code 0112} and {@code +15550100} need no quotes. The
 * keys that a reader asks for are the valid ones: it must ask for each, whether it needs it or not.
 * Whatever is wrong is thrown as a {@link StartException} with the file, the line and the key.
 */
public final class Setting {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?) ?(ms|s|m|h|d)");
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
  private static final Duration LONGEST = Duration.ofDays(3650);

  /** What the file holds at a place. */
  sealed interface Content {}

  record Nothing() implements Content {}

  record Value(String text) implements Content {}

  record Items(List<Setting> items) implements Content {}

  record Section(Map<String, Setting> keys) implements Content {}

  private final Path file;
  private final int line;
  private final String name;
  private final Content content;
  private final Set<String> asked = new LinkedHashSet<>();
  private @Nullable Setting parent;

  /** Line 0 is no line. */
  Setting(Path file, int line, String name, Content content) {
    this.file = file;
    this.line = line;
    this.name = name;
    this.content = content;
  }

  /** The key of this section. It need not be there, nor need the section. */
  public Setting get(String key) {
    asked.add(key);
    Setting found = keys().get(key);
    if (found != null) {
      return found;
    }
    Setting absent = new Setting(file, line, child(name, key), new Nothing());
    absent.parent = this;
    return absent;
  }

  /** False where the key is missing or has an empty value. */
  boolean isSet() {
    return !(content instanceof Nothing);
  }

  boolean isSection() {
    return content instanceof Section;
  }

  /** This setting, or the default, written as a user would write it. */
  public Setting or(String fallback) {
    return isSet() ? this : new Setting(file, line, name, new Value(fallback));
  }

  /** Null where it is not set. */
  public <T> @Nullable T optional(Function<Setting, T> reader) {
    return isSet() ? read(reader) : null;
  }

  /** The fallback where it is not set. For lists and maps, where an empty one is set. */
  public <T> T orElse(T fallback, Function<Setting, T> reader) {
    return isSet() ? read(reader) : fallback;
  }

  /** Applies a reader, and blames this place for an IllegalArgumentException from it. */
  public <T> T read(Function<Setting, T> reader) {
    try {
      return reader.apply(this);
    } catch (IllegalArgumentException e) {
      throw problem(String.valueOf(e.getMessage()));
    }
  }

  /** The text through a parser that throws IllegalArgumentException with the cause. */
  public <T> T as(Function<String, T> parser) {
    return read(setting -> parser.apply(text()));
  }

  /** Empty where it is not set. A lone value is a list of one. */
  public <T> List<T> list(Function<Setting, T> each) {
    List<Setting> items =
        content instanceof Items list ? list.items() : isSet() ? List.of(this) : List.of();
    List<T> values = new ArrayList<>();
    items.forEach(item -> values.add(item.read(each)));
    return List.copyOf(values);
  }

  /** A section whose keys the user chooses, in their order. Empty where it is not set. */
  public <T> Map<String, T> map(Function<Setting, T> each) {
    Map<String, T> values = new LinkedHashMap<>();
    keys().keySet().forEach(key -> values.put(key, get(key).read(each)));
    return Collections.unmodifiableMap(values);
  }

  public String text() {
    if (content instanceof Value value) {
      return value.text();
    }
    throw isSet()
        ? problem("expected one value, not " + (isSection() ? "keys" : "a list"))
        : missing();
  }

  public boolean flag() {
    return switch (text().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw expected("true or false");
    };
  }

  public int integer(int least, int most) {
    // A leading zero means octal to some readers of YAML, and nothing to others.
    if (text().matches("0|-?[1-9]\\d{0,9}")) {
      long value = Long.parseLong(text());
      if (value >= least && value <= most) {
        return (int) value;
      }
    }
    throw expected("a whole number from " + least + " to " + most);
  }

  /** A time of at least a millisecond. */
  public Duration duration() {
    Duration time = durationOrZero();
    if (time.isZero()) {
      throw expected("a time of 1ms or more");
    }
    return time;
  }

  /** A time as settings and options give it, such as 500ms or 2s; null if it is none. */
  public static @Nullable Duration parseDuration(String text) {
    Matcher parts = DURATION.matcher(text.equals("0") ? "0s" : text);
    if (!parts.matches()) {
      return null;
    }
    BigDecimal unit = BigDecimal.valueOf(MILLIS.getOrDefault(parts.group(2), 1L));
    return Duration.ofMillis(new BigDecimal(parts.group(1)).multiply(unit).longValue());
  }

  public Duration durationOrZero() {
    Duration time = parseDuration(text());
    if (time == null) {
      throw expected("a time with its unit, such as 500ms, 2s, 5m, 1h or 1d");
    }
    if (time.compareTo(LONGEST) > 0) {
      throw expected("a time of at most " + LONGEST.toDays() + "d");
    }
    return time;
  }

  /** The constant EXTERNAL_BODY is written external-body. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    List<String> words =
        Arrays.stream(type.getEnumConstants())
            .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
    int index = words.indexOf(text().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw expected("one of " + String.join(", ", words));
    }
    return type.getEnumConstants()[index];
  }

  /** A file that can be read. A relative path starts at the settings file's folder. */
  public Path file() {
    Path path = as(file::resolveSibling);
    if (!Files.isRegularFile(path) || !Files.isReadable(path)) {
      throw problem((Files.exists(path) ? "cannot read the file " : "there is no file ") + path);
    }
    return path;
  }

  /** A host with its port. */
  public HostPort address() {
    HostPort address = HostPort.parse(text());
    if (address == null || address.port() == HostPort.NO_PORT) {
      throw expected("host:port, such as 127.0.0.1:5060 or \"[::1]:5060\"");
    }
    return address;
  }

  /** A sip: or sips: URI. */
  public Uri sipUri() {
    Uri uri = Uri.parse(text());
    if (uri == null || !uri.isSip()) {
      throw expected("a SIP URI, such as sip:127.0.0.1:5070");
    }
    return uri;
  }

  /** What can name a PSAP. */
  public Uri sipOrTelUri() {
    Uri uri = Uri.parse(text());
    if (uri == null || !(uri.isSip() || uri.isTel())) {
      throw expected("a SIP or tel URI, such as sip:psap@127.0.0.1:5090 or tel:+15550123");
    }
    return uri;
  }

  public URI httpUrl() {
    URI url = as(URI::create);
    if (url.getHost() == null || !String.valueOf(url.getScheme()).matches("https?")) {
      throw expected("a URL such as http://host:8080");
    }
    return url;
  }

  /** For the reader to throw, about a value that it finds wrong. */
  public StartException problem(String cause) {
    return problem(file, line, name.isEmpty() ? cause : name + ": " + cause);
  }

  static StartException problem(Path file, int line, String cause) {
    return new StartException(file + (line > 0 ? ":" + line : "") + ": " + cause);
  }

  /** For the reader to throw: "expected WHAT, not VALUE". */
  public StartException expected(String what) {
    return problem("expected " + what + ", not \"" + text() + "\"");
  }

  static String child(String section, String key) {
    return section.isEmpty() ? key : section + "." + key;
  }

  /** Throws for the first key, at any depth, that nobody asked for. */
  void refuseUnknownKeys() {
    if (content instanceof Items list) {
      list.items().forEach(Setting::refuseUnknownKeys);
    } else if (content instanceof Section section) {
      section
          .keys()
          .forEach(
              (key, setting) -> {
                if (!asked.contains(key)) {
                  throw setting.unknown(key, asked);
                }
                setting.refuseUnknownKeys();
              });
    }
  }

  private StartException unknown(String key, Set<String> valid) {
    String nearest = Spelling.nearest(key, valid).orElse(null);
    if (nearest == null) {
      return problem("unknown key");
    }
    String all = Spelling.isNear(key, nearest) ? "" : " (of " + String.join(", ", valid) + ")";
    return problem("unknown key; the nearest valid key is \"" + nearest + "\"" + all);
  }

  /** A key that must be there and is not has often been misspelt, or its section has. */
  private StartException missing() {
    for (Setting at = this; at.parent != null; at = at.parent) {
      String wanted = at.name.substring(at.name.lastIndexOf('.') + 1);
      for (Map.Entry<String, Setting> other : at.parent.keys().entrySet()) {
        if (!at.parent.asked.contains(other.getKey()) && Spelling.isNear(other.getKey(), wanted)) {
          return other.getValue().unknown(other.getKey(), Set.of(wanted));
        }
      }
    }
    return problem("needs a value");
  }

  private Map<String, Setting> keys() {
    if (content instanceof Section section) {
      return section.keys();
    }
    if (content instanceof Value) {
      throw problem("expected keys, each written as \"key: value\" with a space after the colon");
    }
    if (isSet()) {
      throw problem("expected keys, not a list");
    }
    return Map.of();
  }
}
