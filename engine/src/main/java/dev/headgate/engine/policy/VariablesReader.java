package dev.headgate.engine.policy;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.expression.ExpressionException;
import dev.headgate.engine.expression.Expressions;
import dev.headgate.engine.match.Comparison;
import dev.headgate.engine.match.Criterion;
import dev.headgate.engine.match.Need;
import dev.headgate.engine.match.Operand;
import dev.headgate.engine.match.Regex;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.net.IpRange;
import dev.headgate.engine.net.IpSet;
import dev.headgate.engine.request.LetterCase;
import dev.headgate.engine.template.Template;
import dev.headgate.engine.template.Variable;
import dev.headgate.engine.template.Variables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the {@code variables} section: text that is computed from the head of a request, for keys
 * and expressions. A variable is a template, an expression's value, or a choice among cases.
 */
final class VariablesReader {
  /**
   * Variables can name each other, so without a bound a few lines could ask for a billion steps.
   */
  private static final int MAX_STEPS = 256;

  private static final int MAX_DEPTH = 32;
  private static final List<String> TESTS = List.of("is", "matches", "in");

  /** The steps are how many variables one evaluation may read. */
  private record Compiled(Variable variable, int steps, Set<Operand.Read> sources) {
    static final Compiled EMPTY = new Compiled(request -> "", 1, Set.of());
  }

  private record Case(Predicate<String> test, Compiled value) {}

  private final Map<String, Field> definitions;
  private final Map<String, Compiled> compiled = new HashMap<>();
  private final Set<String> underWay = new LinkedHashSet<>();

  private VariablesReader(Map<String, Field> definitions) {
    this.definitions = definitions;
  }

  static Map<String, Operand.Computed> read(Field section) {
    VariablesReader reader = new VariablesReader(section.members());
    Map<String, Operand.Computed> variables = new HashMap<>();
    reader.definitions.forEach(
        (name, definition) -> {
          Compiled result = reader.define(name, definition);
          variables.put(name, new Operand.Computed(name, result.variable(), result.sources()));
        });
    return variables;
  }

  private Compiled define(String name, Field definition) {
    Compiled result = compiled.get(name);
    if (result != null) {
      return result;
    }
    if (underWay.size() >= MAX_DEPTH || !underWay.add(name)) {
      definition.report(
          underWay.contains(name)
              ? "depends on itself, through " + String.join(", ", underWay)
              : "is at the end of a chain of more than " + MAX_DEPTH + " variables");
      return Compiled.EMPTY;
    }
    if (!name.matches("[a-z_][a-z0-9_]*")) {
      definition.report("a variable's name takes small letters, digits and _");
    }
    if (!definition.node().isObject()) {
      result = template(definition, Map.of());
    } else if (definition.get("expression").isPresent()) {
      result = expression(definition.withOnly("expression").get("expression"));
    } else {
      result = choice(definition.withOnly("from", "cases", "default", "expression"));
    }
    if (result.steps() > MAX_STEPS) {
      definition.report("reads more than " + MAX_STEPS + " variables for each request");
      result = Compiled.EMPTY;
    }
    underWay.remove(name);
    compiled.put(name, result);
    return result;
  }

  private static Compiled expression(Field field) {
    try {
      Operand operand = Expressions.value(field.text().orElse(""));
      Set<Need> needs = new Comparison(operand, new Criterion.IsTrue()).needs();
      if (needs.contains(Need.BODY) || needs.contains(Need.RESPONSE)) {
        field.report("a variable can read neither the body nor the response");
      }
      return new Compiled(
          request -> textOf(operand.value(request)),
          1,
          operand.reads().collect(Collectors.toSet()));
    } catch (ExpressionException invalid) {
      field.report("column " + invalid.column() + ": " + invalid.getMessage());
      return Compiled.EMPTY;
    }
  }

  private static String textOf(@Nullable Object value) {
    if (value instanceof List<?> values) {
      return values.isEmpty() ? "" : textOf(values.get(0));
    }
    return value == null ? "" : value.toString();
  }

  private Compiled choice(Field definition) {
    Compiled from =
        template(definition.get("from").required("say what to look up, such as $uri"), Map.of());
    List<Case> cases = new ArrayList<>(definition.get("cases").each(item -> oneCase(item, from)));
    cases.add(new Case(text -> true, template(definition.get("default"), Map.of())));
    return new Compiled(
        request -> {
          String subject = from.variable().of(request);
          int chosen = 0;
          while (!cases.get(chosen).test().test(subject)) {
            chosen++;
          }
          return cases.get(chosen).value().variable().of(request);
        },
        from.steps() + cases.stream().mapToInt(each -> each.value().steps()).max().orElseThrow(),
        sourcesOf(Stream.concat(Stream.of(from), cases.stream().map(Case::value))));
  }

  private Optional<Case> oneCase(Field item, Compiled from) {
    item.withOnly("is", "matches", "in", "value");
    if (TESTS.stream().filter(item.node()::hasNonNull).count() != 1) {
      item.report("needs exactly one of is, matches and in");
      return Optional.empty();
    }
    Field value = item.get("value");
    if (item.node().hasNonNull("matches")) {
      return item.get("matches")
          .required("give a regular expression")
          .as(source -> Regex.compile(source, false))
          .map(regex -> new Case(regex::accepts, template(value, groups(regex.pattern(), from))));
    }
    Predicate<String> test =
        item.node().hasNonNull("is") ? isOneOf(item.get("is")) : isIn(item.get("in"));
    return Optional.of(new Case(test, template(value, Map.of())));
  }

  private static Predicate<String> isOneOf(Field texts) {
    Set<String> folded =
        (texts.node().isArray() ? texts.items() : List.of(texts))
            .stream()
                .map(text -> LetterCase.lower(text.text().orElse("")))
                .collect(Collectors.toSet());
    return text -> folded.contains(LetterCase.lower(text));
  }

  private static Predicate<String> isIn(Field ranges) {
    IpSet addresses = IpSet.of(ranges.each(range -> range.as(IpRange::parse)));
    return text -> {
      IpAddress address = IpAddress.parse(text);
      return address != null && addresses.contains(address);
    };
  }

  /** A pattern's groups as variables, by number and by name. */
  private static Map<String, Compiled> groups(Pattern pattern, Compiled from) {
    Map<String, Compiled> groups = new HashMap<>();
    for (int i = 1; i <= pattern.groupCount(); i++) {
      int group = i;
      Variable captured =
          request -> {
            Matcher matcher = pattern.matcher(from.variable().of(request));
            return matcher.find() ? Objects.requireNonNullElse(matcher.group(group), "") : "";
          };
      groups.put(Integer.toString(group), new Compiled(captured, from.steps(), Set.of()));
    }
    pattern
        .namedGroups()
        .forEach(
            (name, group) ->
                groups.put(name.toLowerCase(Locale.ROOT), groups.get(group.toString())));
    return groups;
  }

  private Compiled template(Field field, Map<String, Compiled> groups) {
    List<Compiled> read = new ArrayList<>();
    Template template =
        Template.compile(
            field.text().orElse(""),
            name -> {
              Compiled found = groups.containsKey(name) ? groups.get(name) : find(name, field);
              if (found == null) {
                return null;
              }
              read.add(found);
              return found.variable();
            });
    template.unknown().forEach(name -> field.report("there is no variable $" + name));
    long steps = read.stream().mapToLong(Compiled::steps).sum();
    return new Compiled(
        template::render, (int) Math.min(steps, MAX_STEPS + 1), sourcesOf(read.stream()));
  }

  private static Set<Operand.Read> sourcesOf(Stream<Compiled> parts) {
    return parts.flatMap(part -> part.sources().stream()).collect(Collectors.toSet());
  }

  private @Nullable Compiled find(String name, Field user) {
    Field definition = definitions.get(name);
    if (definition != null) {
      Compiled defined = define(name, definition);
      return new Compiled(defined.variable(), defined.steps() + 1, defined.sources());
    }
    Variable builtIn = Variables.find(name);
    if (builtIn != null && (Variables.readsBody(name) || Variables.readsResponse(name))) {
      user.report("$" + name + ": a variable can read neither the body nor the response");
    }
    return builtIn == null ? null : new Compiled(builtIn, 1, VariableSources.of(name));
  }
}
