package dev.mayday.service;

import dev.mayday.service.Setting.Content;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/** Reads a YAML or JSON file into a tree of {@link Setting}s, and that into a service's values. */
public final class SettingsFile {
  /** Aliases let a small file stand for a vast tree, or an endless one. */
  private static final int MOST_VALUES = 1_000_000;

  private static final int DEEPEST = 50;

  private final Path file;
  private final Variables variables;
  private int values;

  private SettingsFile(Path file, Map<String, String> environment) {
    this.file = file;
    this.variables = new Variables(environment);
  }

  /**
   * Gives the file to the reader, then refuses any key that the reader did not ask for.
   *
   * @throws StartException for whatever is wrong with the file
   */
  public static <T> T read(Path file, Function<Setting, T> reader) {
    return read(file, System.getenv(), reader);
  }

  public static <T> T read(
      Path file, Map<String, String> environment, Function<Setting, T> reader) {
    return parse(SettingsText.read(file), file, environment, reader);
  }

  /** Reads some keys of another program's file. The rest are for that program to judge. */
  public static <T> T readPart(Path file, Function<Setting, T> reader) {
    return new SettingsFile(file, System.getenv()).tree(SettingsText.read(file)).read(reader);
  }

  /** Reads a text as if it were that file, which need not exist. */
  public static <T> T parse(
      String text, Path file, Map<String, String> environment, Function<Setting, T> reader) {
    Setting root = new SettingsFile(file, environment).tree(text);
    T value = root.read(reader);
    root.refuseUnknownKeys();
    return value;
  }

  private Setting tree(String text) {
    String yaml = variables.hide(text.stripLeading().startsWith("{") ? jsonAsYaml(text) : text);
    SettingsText.refuseOddCharacters(file, yaml);
    LoaderOptions options = new LoaderOptions();
    try {
      ParserImpl parser = new ParserImpl(new StreamReader(new StringReader(yaml)), options);
      Node root = new Composer(parser, new Resolver(), options).getSingleNode();
      return new Setting(file, 0, "", root == null ? new Setting.Nothing() : content(root, "", 0));
    } catch (MarkedYAMLException e) {
      throw syntax(e);
    } catch (YAMLException e) {
      throw Setting.problem(file, 0, "not valid YAML: " + e.getMessage());
    }
  }

  /** The parser reads YAML 1.1, which lacks two things of JSON: tabs between tokens, and "\/". */
  private static String jsonAsYaml(String json) {
    return json.replace('\t', ' ').replaceAll("(\\\\\\\\)|\\\\(/)", "$1$2");
  }

  private StartException syntax(MarkedYAMLException e) {
    int line = e.getProblemMark().getLine() + 1;
    if (e.getProblem().contains("(TAB)")) {
      return Setting.problem(file, line, "a tab, where YAML allows only spaces");
    }
    String context = e.getContext() == null ? "" : e.getContext();
    if (e.getContextMark() != null && e.getContextMark().getLine() + 1 != line) {
      context += " from line " + (e.getContextMark().getLine() + 1);
    }
    String hint = "Check the indentation, and quote a value that holds [ ] { } * or \": \"";
    return Setting.problem(
        file, line, "not valid YAML: " + (context + " " + e.getProblem()).strip() + ". " + hint);
  }

  private Content content(Node node, String name, int depth) {
    if (++values > MOST_VALUES || depth > DEEPEST) {
      throw problem(node, name, "aliases make the settings too large or too deep");
    }
    if (!node.getTag().startsWith(Tag.PREFIX)) {
      throw problem(node, name, "a value that begins with ! needs quotes");
    }
    if (node instanceof MappingNode mapping) {
      return new Setting.Section(keys(mapping, name, depth));
    }
    if (node instanceof SequenceNode sequence) {
      List<Setting> items = new ArrayList<>();
      for (Node item : sequence.getValue()) {
        String itemName = name + "[" + items.size() + "]";
        items.add(new Setting(file, line(item), itemName, content(item, itemName, depth + 1)));
      }
      return new Setting.Items(items);
    }
    ScalarNode scalar = (ScalarNode) node;
    if (scalar.getAnchor() != null && scalar.getValue().isEmpty()) {
      throw problem(node, name, "a value that begins with & needs quotes");
    }
    String text = scalar.getTag().equals(Tag.NULL) ? "" : text(scalar, name);
    return text.isEmpty() ? new Setting.Nothing() : new Setting.Value(text);
  }

  private Map<String, Setting> keys(MappingNode mapping, String section, int depth) {
    Map<String, Setting> keys = new LinkedHashMap<>();
    Map<String, Integer> lines = new LinkedHashMap<>();
    for (NodeTuple pair : mapping.getValue()) {
      if (!(pair.getKeyNode() instanceof ScalarNode keyNode)) {
        throw problem(pair.getKeyNode(), section, "a key must be plain text");
      }
      String key = text(keyNode, section);
      String name = Setting.child(section, key);
      Integer first = lines.put(key, line(keyNode));
      if (first != null) {
        throw problem(keyNode, name, "given twice; the first is on line " + first);
      }
      if (keyNode.getTag().equals(Tag.MERGE) && pair.getValueNode() instanceof MappingNode base) {
        ((Setting.Section) content(base, section, depth + 1)).keys().forEach(keys::putIfAbsent);
      } else {
        Content content = content(pair.getValueNode(), name, depth + 1);
        keys.put(key, new Setting(file, line(keyNode), name, content));
      }
    }
    return keys;
  }

  private String text(ScalarNode scalar, String name) {
    String text = scalar.getValue();
    if (scalar.isPlain() && !text.isEmpty() && "“”„‘’«".indexOf(text.charAt(0)) >= 0) {
      throw problem(scalar, name, "typographic quotes; write plain ones (\")");
    }
    try {
      return variables.fillIn(text).strip();
    } catch (IllegalArgumentException e) {
      throw problem(scalar, name, String.valueOf(e.getMessage()));
    }
  }

  private StartException problem(Node node, String name, String cause) {
    return new Setting(file, line(node), name, new Setting.Nothing()).problem(cause);
  }

  private static int line(Node node) {
    return node.getStartMark().getLine() + 1;
  }
}
