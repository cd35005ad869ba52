package dev.headgate.formats.caddy;

import dev.headgate.formats.Directive;
import dev.headgate.formats.Place;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fills in {@code {$NAME:default}}, and remembers the lines on which a variable had no value. */
final class Environment {
  private static final Pattern REFERENCE = Pattern.compile("\\{\\$([^:{}]++)(?::([^{}]*+))?}");

  private final Map<String, String> variables;
  private final Map<Place, Set<String>> unset = new HashMap<>();

  Environment(Map<String, String> variables) {
    this.variables = variables;
  }

  String fillIn(String file, String text) {
    StringBuilder filled = new StringBuilder();
    int number = 0;
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
      String line = lines.next();
      Place place = new Place(file, ++number);
      filled
          .append(
              REFERENCE
                  .matcher(line)
                  .replaceAll(
                      found ->
                          Matcher.quoteReplacement(value(found.group(1), found.group(2), place))))
          .append('\n');
    }
    return filled.toString();
  }

  /** What to tell the user, if the directive's line names a variable that is not set. */
  Optional<String> complaint(Directive directive) {
    return Optional.ofNullable(unset.get(directive.place()))
        .map(names -> "the environment has no " + String.join(" and no ", names));
  }

  private String value(String name, @Nullable String fallback, Place place) {
    String value = variables.getOrDefault(name, fallback);
    if (value == null) {
      unset.computeIfAbsent(place, first -> new LinkedHashSet<>()).add(name);
    }
    return value == null ? "" : value.replace('\n', ' ');
  }
}
