package dev.headgate.engine.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** A YAML or JSON file as a tree that remembers the line of each field. */
public final class Document {
  public static final int MAX_BYTES = 32 << 20;
  public static final int MAX_DEPTH = 64;

  private final String source;
  private final JsonNode root;
  private final UnaryOperator<Problem> locator;
  private final List<Problem> warnings;

  private Document(
      String source, JsonNode root, Map<String, Integer> lines, List<Problem> warnings) {
    this(
        source,
        root,
        problem ->
            new Problem(source, lineIn(lines, problem.field()), problem.field(), problem.message()),
        warnings);
  }

  private Document(
      String source, JsonNode root, UnaryOperator<Problem> locator, List<Problem> warnings) {
    this.source = source;
    this.root = root;
    this.locator = locator;
    this.warnings = warnings;
  }

  /** A tree that was made from other files; the locator gives a problem its place in them. */
  public static Document translated(
      String source, JsonNode root, UnaryOperator<Problem> locator, List<Problem> warnings) {
    return new Document(source, root, locator, warnings);
  }

  /** A tree that came from no file. */
  public static Document of(JsonNode root) {
    return new Document("", root, Map.of(), List.of());
  }

  /**
   * Reads either syntax, whatever the file is called.
   *
   * @throws InvalidDocumentException if it is empty, too large or malformed
   */
  public static Document parse(String source, byte[] bytes) {
    if (bytes.length > MAX_BYTES) {
      throw new InvalidDocumentException(source, 0, "larger than " + (MAX_BYTES >> 20) + " MB");
    }
    Text decoded = Text.decode(source, bytes);
    Text text = new Text(Pasted.clean(decoded.content()), decoded.warnings());
    if (!JsonTree.opens(text.content())) {
      return yaml(source, text);
    }
    try {
      Map<String, Integer> lines = new HashMap<>();
      return new Document(
          source, JsonTree.read(source, text.content(), lines), lines, text.warnings());
    } catch (InvalidDocumentException notJson) {
      // YAML's flow style opens with a brace too, but it would forgive JSON a missing comma.
      if (JsonTree.quotesItsNames(text.content())) {
        throw notJson;
      }
      return yaml(source, text);
    }
  }

  private static Document yaml(String source, Text text) {
    Map<String, Integer> lines = new HashMap<>();
    return new Document(
        source, YamlTree.read(source, text.content(), lines), lines, text.warnings());
  }

  public String source() {
    return source;
  }

  public JsonNode root() {
    return root;
  }

  /** What had to be assumed to read the file. */
  public List<Problem> warnings() {
    return warnings;
  }

  /** The problems with their file and line, in the order of the file. */
  public List<Problem> locate(List<Problem> problems) {
    return problems.stream().map(locator).sorted(Comparator.comparingInt(Problem::line)).toList();
  }

  /** The line of a field or, if it is absent, of the nearest thing that holds it; 0 if unknown. */
  public int lineOf(String field) {
    return locator.apply(new Problem(field, "")).line();
  }

  private static int lineIn(Map<String, Integer> lines, String field) {
    String path = field;
    while (!path.isEmpty() && !lines.containsKey(path)) {
      path = path.substring(0, Math.max(0, Math.max(path.lastIndexOf('.'), path.lastIndexOf('['))));
    }
    return lines.getOrDefault(path, 0);
  }

  static String member(String path, String name) {
    return path.isEmpty() ? name : path + "." + name;
  }

  static String item(String path, int index) {
    return path + "[" + index + "]";
  }

  static InvalidDocumentException repeated(String source, int line, String path) {
    return new InvalidDocumentException(
        List.of(new Problem(source, line, path, "is given twice; keep one")));
  }

  static InvalidDocumentException tooDeep(String source, int line) {
    return new InvalidDocumentException(
        source, line, "nested more than " + MAX_DEPTH + " levels deep");
  }

  static InvalidDocumentException empty(String source) {
    return new InvalidDocumentException(
        source, 0, "the file is empty; write {} if that is what you mean");
  }
}
