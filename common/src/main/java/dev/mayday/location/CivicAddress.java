package dev.mayday.location;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A civic address (RFC 5139).
 *
 * @param fields by their names in {@link #FIELDS}, in any letter case; an extension (RFC 6848) by
 *     <code>{namespace}name</code>. They are kept in the order of the schema.
 */
public record CivicAddress(Map<String, String> fields) {
  /** The fields of RFC 5139, in the order of its schema. */
  static final List<String> FIELDS =
      List.of(
          "country", "A1", "A2", "A3", "A4", "A5", "A6", "PRM", "PRD", "RD", "STS", "POD", "POM",
          "RDSEC", "RDBR", "RDSUBBR", "HNO", "HNS", "LMK", "LOC", "FLR", "NAM", "PC", "BLD", "UNIT",
          "ROOM", "SEAT", "PLC", "PCN", "POBOX", "ADDCODE");

  public CivicAddress {
    Map<String, String> named = new LinkedHashMap<>();
    fields.forEach((name, value) -> named.put(requireField(name), value));
    Map<String, String> ordered = new LinkedHashMap<>();
    for (String name : FIELDS) {
      String value = named.remove(name);
      if (value != null) {
        ordered.put(name, value);
      }
    }
    ordered.putAll(named);
    fields = Collections.unmodifiableMap(ordered);
  }

  public @Nullable String get(String field) {
    return fields.get(field);
  }

  /** Phones that have no position often state their country and nothing else. */
  public boolean isOnlyCountry() {
    return fields.size() == (fields.containsKey("country") ? 1 : 0);
  }

  /** For a person, from the largest part to the smallest: {@code AT, Wien, 1010}. */
  public String describe() {
    StringJoiner text = new StringJoiner(", ");
    fields.values().forEach(text::add);
    return text.toString();
  }

  /** The name as RFC 5139 spells it, or null if it has no such field. */
  static @Nullable String field(String name) {
    for (String field : FIELDS) {
      if (field.equalsIgnoreCase(name)) {
        return field;
      }
    }
    return null;
  }

  private static String requireField(String name) {
    int end = name.lastIndexOf('}');
    if (name.startsWith("{") && end > 1 && Xml.isName(name.substring(end + 1))) {
      return name;
    }
    String field = field(name);
    if (field == null) {
      throw new IllegalArgumentException(
          "\"" + name + "\" is not a civic address field; they are " + String.join(", ", FIELDS));
    }
    return field;
  }
}
