package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Text;
import dev.headgate.engine.match.NamedList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the {@code lists} section: each list is written out, or is {@code {file: NAME}}. */
final class Lists {
  private Lists() {}

  static Map<String, NamedList> read(Field section, NamedFiles files) {
    Map<String, NamedList> lists = new HashMap<>();
    section
        .members()
        .forEach(
            (name, list) -> {
              if (!name.matches("\\w+")) {
                list.report("a list's name takes only letters, digits and _");
              }
              lists.put(
                  name,
                  NamedList.of(
                      list.node().isObject() ? fromFile(list, files) : list.each(Field::text)));
            });
    return lists;
  }

  private static List<String> fromFile(Field list, NamedFiles files) {
    return list.withOnly("file")
        .get("file")
        .required("name the file, or write the entries as a list")
        .as(name -> entries(name, Text.decode(name, files.read(name)).content()))
        .orElse(List.of());
  }

  private static List<String> entries(String name, String content) {
    // A file is empty for a moment while it is rewritten, and that must not lift a deny list.
    if (content.isBlank()) {
      throw new IllegalArgumentException(
          name + " is empty; put a # comment in it if the list is meant to be");
    }
    return content.lines().map(Lists::withoutComment).filter(entry -> !entry.isEmpty()).toList();
  }

  /** Published block lists comment with # or with a semicolon. */
  private static String withoutComment(String line) {
    for (int i = 0; i < line.length(); i++) {
      if ((line.charAt(i) == '#' || line.charAt(i) == ';')
          && (i == 0 || line.charAt(i - 1) <= ' ')) {
        return line.substring(0, i).strip();
      }
    }
    return line.strip();
  }
}
