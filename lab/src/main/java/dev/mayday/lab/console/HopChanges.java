package dev.mayday.lab.console;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.difflib.DiffUtils;
import com.github.difflib.patch.AbstractDelta;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipMessage;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * What a proxy did to a message as it passed it on.
 *
 * @param added the names of the headers that it added; likewise {@code removed} and {@code changed}
 * @param lines both messages as a unified diff: each line begins with a space, + or -
 */
record HopChanges(
    List<String> added, List<String> removed, List<String> changed, List<String> lines) {
  /**
   * The comparison costs the square of this. Longer messages are shown as replaced from there on.
   */
  private static final int MOST_LINES_COMPARED = 800;

  static HopChanges between(Arrow received, Arrow sent) {
    SipMessage before = Objects.requireNonNull(received.message());
    SipMessage after = Objects.requireNonNull(sent.message());
    Map<String, List<String>> old = parts(before);
    Map<String, List<String>> now = parts(after);
    List<String> changed = new ArrayList<>();
    if (!before.startLine().equals(after.startLine())) {
      changed.add(sent.status() == 0 ? "Request-URI" : "Status line");
    }
    now.keySet().stream()
        .filter(name -> old.containsKey(name) && !Objects.equals(old.get(name), now.get(name)))
        .forEach(changed::add);
    return new HopChanges(
        now.keySet().stream().filter(name -> !old.containsKey(name)).toList(),
        old.keySet().stream().filter(name -> !now.containsKey(name)).toList(),
        changed,
        diff(
            Printable.lines(received.transmission().bytes()),
            Printable.lines(sent.transmission().bytes())));
  }

  /** A compact name is the same header as its long form. */
  private static Map<String, List<String>> parts(SipMessage message) {
    Map<String, List<String>> parts = new LinkedHashMap<>();
    for (Header header : message.headers()) {
      String name =
          header.name() == HeaderName.OTHER ? header.spelling() : header.name().toString();
      parts.computeIfAbsent(name, n -> new ArrayList<>()).add(header.value());
    }
    if (message.hasBody()) {
      parts.put("the body", List.of(new String(message.body(), ISO_8859_1)));
    }
    return parts;
  }

  private static List<String> diff(List<String> before, List<String> after) {
    int oldEnd = Math.min(before.size(), MOST_LINES_COMPARED);
    int newEnd = Math.min(after.size(), MOST_LINES_COMPARED);
    List<String> lines = new ArrayList<>();
    int at = 0;
    for (AbstractDelta<String> delta :
        DiffUtils.diff(before.subList(0, oldEnd), after.subList(0, newEnd)).getDeltas()) {
      mark(lines, " ", before.subList(at, delta.getSource().getPosition()));
      mark(lines, "-", delta.getSource().getLines());
      mark(lines, "+", delta.getTarget().getLines());
      at = delta.getSource().getPosition() + delta.getSource().size();
    }
    mark(lines, " ", before.subList(at, oldEnd));
    mark(lines, "-", before.subList(oldEnd, before.size()));
    mark(lines, "+", after.subList(newEnd, after.size()));
    return lines;
  }

  private static void mark(List<String> lines, String sign, List<String> more) {
    more.forEach(line -> lines.add(sign + line));
  }
}
