package dev.mayday.lab.load;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The kinds of caller in a load, in fixed proportions and evenly interleaved. */
final class Mix {
  private static final Map<String, String> NAMED =
      Map.of(
          "city", "registered=13,unregistered=4,roaming=1,private=1,message=1",
          "flood", "register=1,ordinary=1");

  private final String name;
  private final Map<Kind, Integer> weights;
  private final Kind[] cycle;

  private Mix(String name, Map<Kind, Integer> weights) {
    this.name = name;
    this.weights = weights;
    cycle = new Kind[weights.values().stream().mapToInt(Integer::intValue).sum()];
    // Smooth weighted round robin: the kind that is owed the most goes next.
    Map<Kind, Integer> owed = new EnumMap<>(Kind.class);
    for (int i = 0; i < cycle.length; i++) {
      weights.forEach((kind, weight) -> owed.merge(kind, weight, Integer::sum));
      cycle[i] = Collections.max(owed.entrySet(), Map.Entry.comparingByValue()).getKey();
      owed.merge(cycle[i], -cycle.length, Integer::sum);
    }
  }

  /** Reads a named mix, a kind, or kinds with weights such as {@code registered=9,message=1}. */
  static Mix parse(String text) {
    String name = text.strip().toLowerCase(Locale.ROOT);
    Map<Kind, Integer> weights = new EnumMap<>(Kind.class);
    for (String part : NAMED.getOrDefault(name, name).split(",", -1)) {
      String[] pair = part.split("=", 2);
      String weight = pair.length == 1 ? "1" : pair[1].strip();
      if (!weight.matches("[1-9]\\d{0,3}")) {
        throw new IllegalArgumentException("\"" + weight + "\" is not a weight from 1 to 9999");
      }
      weights.merge(kindOf(pair[0].strip()), Integer.parseInt(weight), Integer::sum);
    }
    return new Mix(name, weights);
  }

  private static Kind kindOf(String label) {
    List<String> labels = Stream.of(Kind.values()).map(Figures::label).toList();
    if (!labels.contains(label)) {
      throw new IllegalArgumentException(
          "\"%s\" is no kind of caller. A mix is city, flood, or one or more of: %s"
              .formatted(label, String.join(", ", labels)));
    }
    return Kind.valueOf(label.toUpperCase(Locale.ROOT));
  }

  Kind kindOf(long call) {
    return cycle[(int) (call % cycle.length)];
  }

  Set<Kind> kinds() {
    return weights.keySet();
  }

  @Override
  public String toString() {
    return name;
  }
}
