package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Spelling;
import java.util.List;
import java.util.Optional;

/** The habits of Wafflex's files that all its parts share. */
final class Syntax {
  private static final int MAX_TEXT_CHARS = 200;

  private Syntax() {}

  /**
   * A condition or an action as it is written: {@code "#name"} or {@code {"#name": argument}}.
   *
   * @param name without the hash sign, which may be left out
   */
  record Invocation(String name, Field argument, Field whole) {
    String text() {
      String text = "#" + name + (argument.isPresent() ? " " + argument.node() : "");
      return text.length() > MAX_TEXT_CHARS ? text.substring(0, MAX_TEXT_CHARS) + "..." : text;
    }
  }

  static Optional<Invocation> invocation(Field field, String kind, List<String> known) {
    if (!field.isPresent()) {
      field.report("is missing; write " + kind + ", and in YAML put quotes around a name with #");
      return Optional.empty();
    }
    if (field.node().isArray() || (field.node().isObject() && field.node().size() != 1)) {
      field.report("must be one name, or a mapping of one name to its arguments, to be " + kind);
      return Optional.empty();
    }
    String written =
        field.node().isObject() ? field.node().fieldNames().next() : field.node().asText();
    String name = (written.startsWith("#") ? written.substring(1) : written).replace('_', '-');
    if (!known.contains(name)) {
      field.report(Field.quote(written) + " is not " + kind + "; " + Spelling.hint(name, known));
      return Optional.empty();
    }
    return Optional.of(new Invocation(name, field.get(written), field));
  }

  /** A field that has two spellings. */
  static Field either(Field parent, String usual, String other) {
    if (!parent.node().has(other)) {
      return parent.get(usual);
    }
    parent.get(usual).forbid("means the same as " + Field.quote(other) + "; keep one");
    return parent.get(other);
  }

  /** The items of a list, where one thing of any shape stands for a list of one. */
  static List<Field> oneOrMany(Field field) {
    return field.node().isArray() ? field.items() : List.of(field);
  }

  /** Something that is defined under a name may repeat that name, but not contradict it. */
  static void checkName(Field definition, String name) {
    definition
        .get("name")
        .text()
        .filter(own -> !own.equals(name))
        .ifPresent(
            own ->
                definition
                    .get("name")
                    .report(
                        "must be "
                            + Field.quote(name)
                            + ", under which it is defined, or be left out"));
  }
}
