package dev.headgate.engine.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Reads YAML from SnakeYAML's node graph, since Jackson's reader does not follow aliases. */
final class YamlTree {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int MAX_VALUES_FROM_ALIASES = 100_000;

  private final String source;
  private final Map<String, Integer> lines;
  private int valuesLeft;

  private YamlTree(String source, Map<String, Integer> lines, int maxValues) {
    this.source = source;
    this.lines = lines;
    this.valuesLeft = maxValues;
  }

  static JsonNode read(String source, String text, Map<String, Integer> lines) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Document.MAX_BYTES);
    options.setNestingDepthLimit(Document.MAX_DEPTH);
    options.setMaxAliasesForCollections(MAX_VALUES_FROM_ALIASES);
    Node root;
    try {
      root = new Yaml(options).compose(new StringReader(text));
    } catch (MarkedYAMLException malformed) {
      int line = malformed.getProblemMark() == null ? 0 : malformed.getProblemMark().getLine() + 1;
      throw new InvalidDocumentException(source, line, "not valid YAML: " + describe(malformed));
    } catch (YAMLException malformed) {
      throw new InvalidDocumentException(source, 0, "not valid YAML: " + malformed.getMessage());
    }
    if (root == null || root.getTag().equals(Tag.NULL)) {
      throw Document.empty(source);
    }
    lines.put("", line(root));
    // Written out, a value takes two characters at least: any more values than that came from
    // aliases.
    return new YamlTree(source, lines, text.length() / 2 + MAX_VALUES_FROM_ALIASES)
        .value(root, "", 1);
  }

  private static String describe(MarkedYAMLException malformed) {
    String problem = String.valueOf(malformed.getProblem());
    String context = String.valueOf(malformed.getContext());
    if (problem.contains("(TAB)")) {
      return "a tab indents this line; YAML takes only spaces";
    }
    if (problem.contains("undefined alias") || context.contains("alias")) {
      return "a value that starts with * needs quotes, unless it names an &anchor above it";
    }
    if (problem.contains("mapping values are not allowed")) {
      return problem + "; check the indentation, and quote a value that contains \": \"";
    }
    return malformed.getContext() == null ? problem : problem + " (" + context + ")";
  }

  private JsonNode value(Node node, String path, int depth) {
    if (depth > Document.MAX_DEPTH) {
      throw Document.tooDeep(source, line(node));
    }
    if (--valuesLeft < 0) {
      throw new InvalidDocumentException(
          source, line(node), "aliases expand to more than " + MAX_VALUES_FROM_ALIASES + " values");
    }
    if (!node.getTag().startsWith(Tag.PREFIX)) {
      throw new InvalidDocumentException(
          source, line(node), "a value that starts with ! needs quotes");
    }
    if (node instanceof MappingNode mapping) {
      return object(mapping, path, depth);
    }
    if (node instanceof SequenceNode sequence) {
      return array(sequence, path, depth);
    }
    ScalarNode scalar = (ScalarNode) node;
    return scalar.isPlain() ? Scalars.plain(scalar.getValue()) : NODES.textNode(scalar.getValue());
  }

  private JsonNode array(SequenceNode sequence, String path, int depth) {
    ArrayNode array = NODES.arrayNode();
    for (Node child : sequence.getValue()) {
      String item = Document.item(path, array.size());
      lines.put(item, line(child));
      array.add(value(child, item, depth + 1));
    }
    return array;
  }

  private JsonNode object(MappingNode mapping, String path, int depth) {
    ObjectNode object = NODES.objectNode();
    List<JsonNode> merged = new ArrayList<>();
    for (NodeTuple entry : mapping.getValue()) {
      if (!(entry.getKeyNode() instanceof ScalarNode key)) {
        throw new InvalidDocumentException(
            source, line(entry.getKeyNode()), "a field's name must be plain text");
      }
      if (key.getTag().equals(Tag.MERGE)) {
        Node base = entry.getValueNode();
        for (Node each :
            base instanceof SequenceNode several ? several.getValue() : List.of(base)) {
          if (!(each instanceof MappingNode)) {
            throw new InvalidDocumentException(
                source, line(key), "<< takes a mapping, or a list of them");
          }
          merged.add(value(each, path, depth + 1));
        }
        continue;
      }
      String member = Document.member(path, key.getValue());
      if (object.has(key.getValue())) {
        throw Document.repeated(source, line(key), member);
      }
      lines.put(member, line(key));
      object.set(key.getValue(), value(entry.getValueNode(), member, depth + 1));
    }
    merged.forEach(
        base ->
            base.properties()
                .forEach(field -> object.putIfAbsent(field.getKey(), field.getValue())));
    return object;
  }

  private static int line(Node node) {
    return node.getStartMark().getLine() + 1;
  }
}
