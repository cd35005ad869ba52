package dev.headgate.engine.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;

/** What both syntaxes refuse. Values are counted as they are read, before they fill the heap. */
final class Bounds {
  private static final int MAX_NAME_CHARS = 1024;

  private final String source;
  private int values;
  private long aliasedChars;

  Bounds(String source) {
    this.source = source;
  }

  void admitValue(int depth, int line) {
    if (depth > Document.MAX_DEPTH) {
      throw refusal(line, "nested more than " + Document.MAX_DEPTH + " levels deep");
    }
    if (++values > Document.MAX_VALUES) {
      throw refusal(
          line,
          "more than %s values; a long list can go in a file of its own, as {file: NAME}"
              .formatted(Numbers.grouped(Document.MAX_VALUES)));
    }
  }

  /** An alias costs what it would if it were written out. */
  void admitAlias(JsonNode node, int depth, int line) {
    aliasedChars += node.asText().length();
    if (values == Document.MAX_VALUES || aliasedChars > Document.MAX_BYTES) {
      throw refusal(
          line,
          "aliases expand to more than %s values or %d MB"
              .formatted(Numbers.grouped(Document.MAX_VALUES), Document.MAX_BYTES >> 20));
    }
    admitValue(depth, line);
    node.forEach(child -> admitAlias(child, depth + 1, line));
  }

  void admitName(String name, Map<String, Located> siblings, Trail holder, int line) {
    if (name.length() > MAX_NAME_CHARS) {
      throw refusal(
          line, "a field's name is longer than " + Numbers.grouped(MAX_NAME_CHARS) + " characters");
    }
    if (siblings.containsKey(name)) {
      String path = holder.member(name).toString();
      throw new InvalidDocumentException(
          List.of(new Problem(source, line, path, "is given twice; keep one")));
    }
  }

  InvalidDocumentException empty() {
    return refusal(0, "the file is empty; write {} if that is what you mean");
  }

  InvalidDocumentException refusal(int line, String message) {
    return new InvalidDocumentException(source, line, message);
  }
}
