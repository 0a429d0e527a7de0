package dev.mayday.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * <code>${NAME}</code> and <code>${NAME:-default}</code> in settings; <code>$${NAME}</code> stays
 * as it is, less one $.
 *
 * <p>References are hidden from the YAML parser, which would take their braces for its own, and are
 * filled in afterwards. So a variable's value is never read as YAML, and a comment needs none.
 */
final class Variables {
  private static final Pattern REFERENCE = Pattern.compile("\\$?\\$\\{[^{}\\r\\n]*}");
  private static final Pattern PARTS = Pattern.compile("\\$\\{([A-Za-z_]\\w*)(?::-(.*))?}");

  /** A character for private use, on each side of a reference's number. */
  private static final String MARK = "\uE000";

  private static final Pattern HIDDEN = Pattern.compile(MARK + "(\\d{1,9})" + MARK);

  private final Map<String, String> environment;
  private final List<String> references = new ArrayList<>();

  Variables(Map<String, String> environment) {
    this.environment = environment;
  }

  String hide(String yaml) {
    return REFERENCE
        .matcher(yaml)
        .replaceAll(
            found -> {
              references.add(found.group());
              return MARK + (references.size() - 1) + MARK;
            });
  }

  String fillIn(String text) {
    if (text.contains("${")) {
      throw new IllegalArgumentException("a ${ with no } to end it, or with another inside it");
    }
    return HIDDEN
        .matcher(text)
        .replaceAll(
            found -> {
              int number = Integer.parseInt(found.group(1));
              return Matcher.quoteReplacement(
                  number < references.size() ? valueOf(references.get(number)) : found.group());
            });
  }

  private String valueOf(String reference) {
    if (reference.startsWith("$$")) {
      return reference.substring(1);
    }
    Matcher parts = PARTS.matcher(reference);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "expected ${NAME} or ${NAME:-default}, not \"" + reference + "\"");
    }
    String value = lookUp(parts.group(1));
    if (!value.isEmpty()) {
      return value;
    }
    if (parts.group(2) == null) {
      throw new IllegalArgumentException(
          "the environment variable " + parts.group(1) + " is not set, or is empty");
    }
    return parts.group(2);
  }

  /** As in many container images, NAME_FILE names a file, such as a secret, that holds NAME. */
  private String lookUp(String name) {
    String value = environment.getOrDefault(name, "");
    String file = environment.getOrDefault(name + "_FILE", "");
    if (!value.isEmpty() || file.isEmpty()) {
      return value;
    }
    try {
      return Files.readString(Path.of(file)).strip();
    } catch (IOException e) {
      throw new IllegalArgumentException("cannot read " + file + ", named by " + name + "_FILE", e);
    }
  }
}
