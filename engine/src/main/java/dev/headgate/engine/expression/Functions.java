package dev.headgate.engine.expression;

import dev.headgate.engine.match.Operand;
import dev.headgate.engine.match.Transform;
import dev.headgate.engine.match.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Checks the arguments of the functions that compute a value. */
final class Functions {
  private static final Map<String, String> USAGE =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("lower", "text"),
              Map.entry("upper", "text"),
              Map.entry("len", "text or array"),
              Map.entry("substring", "text, start[, end]"),
              Map.entry("concat", "text, text, ..."),
              Map.entry("url_decode", "text[, \"r\"]"),
              Map.entry("lookup_json_string", "text, key or position, ..."),
              Map.entry("lookup_json_integer", "text, key or position, ..."),
              Map.entry("cidr", "address, 0 to 32, 0 to 128"),
              Map.entry("cidr6", "address, 0 to 128"),
              Map.entry("to_string", "integer, address or boolean")));

  private Functions() {}

  static void requireKnown(Token name) {
    if (!USAGE.containsKey(name.text())) {
      List<String> names = new ArrayList<>(USAGE.keySet());
      names.addAll(List.of("any", "all", "starts_with", "ends_with"));
      throw name.error(
          names.contains(name.text())
              ? name.text() + "(...) is a condition and has no value; join it with and, or, not"
              : "unknown function "
                  + name.shown()
                  + "; "
                  + name.suggest(names, "use one of " + String.join(", ", names)));
    }
  }

  static Term call(Token name, Term subject, List<Term> rest) {
    Transform function = Transform.valueOf(name.text().toUpperCase(Locale.ROOT));
    if (subject.count() == Term.Count.ARRAY && function == Transform.LEN) {
      function = Transform.COUNT;
    } else if (subject.count() == Term.Count.ARRAY
        && function == Transform.CONCAT
        && rest.stream().allMatch(term -> term.count() == Term.Count.ARRAY)) {
      function = Transform.APPEND;
    } else {
      subject.notArray();
      rest.forEach(Term::notArray);
    }
    if (function == Transform.CIDR || function == Transform.CIDR6) {
      subject.ofType(ValueType.ADDRESS, name);
    } else if (function != Transform.TO_STRING) {
      subject.ofType(ValueType.TEXT, name);
    }
    if (!fits(function, rest)) {
      throw name.error(
          "wrong arguments; write %s(%s)".formatted(name.text(), USAGE.get(name.text())));
    }
    return new Term(
        new Operand.Call(function, subject.operand(), rest.stream().map(Term::operand).toList()),
        function == Transform.COUNT ? Term.Count.ONE : subject.count(),
        name);
  }

  private static boolean fits(Transform function, List<Term> rest) {
    int count = rest.size();
    return switch (function) {
      case SUBSTRING ->
          (count == 1 || count == 2)
              && rest.stream()
                  .allMatch(term -> isInteger(term, Integer.MIN_VALUE, Integer.MAX_VALUE));
      case CONCAT, APPEND -> rest.stream().noneMatch(term -> term.count() == Term.Count.EACH);
      case URL_DECODE ->
          count == 0
              || (count == 1
                  && constant(rest.get(0)) instanceof String options
                  && options.matches("[ru]{0,2}"));
      case LOOKUP_JSON_STRING, LOOKUP_JSON_INTEGER ->
          count > 0 && count <= 64 && rest.stream().allMatch(term -> constant(term) != null);
      case CIDR -> count == 2 && isInteger(rest.get(0), 0, 32) && isInteger(rest.get(1), 0, 128);
      case CIDR6 -> count == 1 && isInteger(rest.get(0), 0, 128);
      default -> count == 0;
    };
  }

  private static @Nullable Object constant(Term term) {
    return term.operand() instanceof Operand.Literal literal ? literal.constant() : null;
  }

  private static boolean isInteger(Term term, long least, long most) {
    return constant(term) instanceof Long number && least <= number && number <= most;
  }
}
