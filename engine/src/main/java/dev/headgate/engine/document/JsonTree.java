package dev.headgate.engine.document;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads JSON as people write it: comments, trailing commas, single quotes and bare names pass. */
final class JsonTree {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_YAML_COMMENTS,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_SINGLE_QUOTES,
              JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES)
          .build();
  private static final Pattern OPENING =
      Pattern.compile("\\s*+(?:#[^\n]*+\\s*+)*+(?:[{\\[]|/[/*])");
  private static final Pattern QUOTED_NAME = Pattern.compile("[\\s{\\[]*+(?:\"|/[/*])");

  private final String source;
  private final JsonParser parser;
  private final Map<String, Integer> lines;

  private JsonTree(String source, JsonParser parser, Map<String, Integer> lines) {
    this.source = source;
    this.parser = parser;
    this.lines = lines;
  }

  static boolean opens(String text) {
    return OPENING.matcher(text).lookingAt();
  }

  static boolean quotesItsNames(String text) {
    return QUOTED_NAME.matcher(text).lookingAt();
  }

  static JsonNode read(String source, String text, Map<String, Integer> lines) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      JsonTree tree = new JsonTree(source, parser, lines);
      if (parser.nextToken() == null) {
        throw Document.empty(source);
      }
      lines.put("", tree.line());
      JsonNode root = tree.value("", 1);
      if (parser.nextToken() != null) {
        throw new InvalidDocumentException(
            source, tree.line(), "more follows the end of the document");
      }
      return root;
    } catch (JsonProcessingException malformed) {
      int line = malformed.getLocation() == null ? 0 : malformed.getLocation().getLineNr();
      String cause =
          malformed.getOriginalMessage().replaceAll("\\[Source: .*?; (line: \\d+).*?]", "$1");
      throw new InvalidDocumentException(source, line, "not valid JSON: " + cause);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private JsonNode value(String path, int depth) throws IOException {
    if (depth > Document.MAX_DEPTH) {
      throw Document.tooDeep(source, line());
    }
    return switch (parser.currentToken()) {
      case START_OBJECT -> object(path, depth);
      case START_ARRAY -> array(path, depth);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> Scalars.number(parser.getText());
      case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
      case VALUE_NULL -> NODES.nullNode();
      default -> NODES.textNode(parser.getText());
    };
  }

  private JsonNode object(String path, int depth) throws IOException {
    ObjectNode object = NODES.objectNode();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      String member = Document.member(path, name);
      if (object.has(name)) {
        throw Document.repeated(source, line(), member);
      }
      lines.put(member, line());
      parser.nextToken();
      object.set(name, value(member, depth + 1));
    }
    return object;
  }

  private JsonNode array(String path, int depth) throws IOException {
    ArrayNode array = NODES.arrayNode();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      String item = Document.item(path, array.size());
      lines.put(item, line());
      array.add(value(item, depth + 1));
    }
    return array;
  }

  private int line() {
    return parser.currentTokenLocation().getLineNr();
  }
}
