package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.ruleset.Syntax.Invocation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one rule into linked steps. It goes from the end to the start, so each step's successors
 * exist.
 */
final class ScriptReader {
  static final List<String> FORMS = List.of("if", "if-any", "if-all", "switch", "do", "always");

  private static final List<String> FIELDS =
      Stream.concat(
              FORMS.stream(),
              Stream.of(
                  "then",
                  "else",
                  "name",
                  "info",
                  "key",
                  "track-stats",
                  "track_stats",
                  "log",
                  "logging"))
          .toList();

  private final Field rule;
  private final OperationReader operations;
  private final Templates templates;
  private final List<Step> steps = new ArrayList<>();

  ScriptReader(Field rule, OperationReader operations, Templates templates) {
    this.rule = rule;
    this.operations = operations;
    this.templates = templates;
  }

  Script read(String name) {
    Step first =
        rule.node().isObject()
            ? first()
            : fault(rule, "must be a rule: a mapping with if, switch or do");
    return new Script(
        name,
        first,
        List.copyOf(steps),
        Syntax.either(rule, "track-stats", "track_stats").flag().orElse(false),
        Syntax.either(rule, "log", "logging").flag().orElse(false));
  }

  private @Nullable Step first() {
    rule.withOnly(FIELDS);
    List<String> forms = FORMS.stream().filter(rule.node()::has).toList();
    if (forms.size() != 1) {
      return fault(rule, "must have exactly one of if, if-any, if-all, switch and do");
    }
    String form = forms.get(0);
    Field body = rule.get(form);
    if (!form.startsWith("if")) {
      rule.get("then").forbid("belongs with if, not with " + form);
      rule.get("else").forbid("belongs with if, not with " + form);
      return form.equals("switch") ? cases(body) : actions(body);
    }
    Step then = actions(rule.get("then"));
    Step otherwise = rule.node().has("else") ? actions(rule.get("else")) : null;
    return form.equals("if")
        ? condition(body, then, otherwise)
        : group(body, form.equals("if-any"), then, otherwise);
  }

  private @Nullable Step cases(Field cases) {
    Step next = null;
    for (Field each : backwards(cases.required("write a list of [condition, actions]").items())) {
      next =
          each.node().isArray() && each.node().size() == 2
              ? condition(each.items().get(0), actions(each.items().get(1)), next)
              : fault(each, "must be a pair: [condition, actions]");
    }
    return next;
  }

  private @Nullable Step group(
      Field conditions, boolean any, @Nullable Step ifTrue, @Nullable Step ifFalse) {
    Step next = any ? ifFalse : ifTrue;
    for (Field each : backwards(Syntax.oneOrMany(conditions))) {
      next = any ? condition(each, ifTrue, next) : condition(each, next, ifFalse);
    }
    return next;
  }

  private @Nullable Step condition(Field field, @Nullable Step ifTrue, @Nullable Step ifFalse) {
    Invocation invocation =
        Syntax.invocation(field, "a condition", OperationReader.CONDITIONS).orElse(null);
    if (invocation == null) {
      return null;
    }
    return invocation.name().equals("any") || invocation.name().equals("all")
        ? group(invocation.argument(), invocation.name().equals("any"), ifTrue, ifFalse)
        : step(invocation, ifTrue, ifFalse);
  }

  private @Nullable Step actions(Field field) {
    Step next = null;
    for (Field each : backwards(Syntax.oneOrMany(field))) {
      Invocation invocation =
          Syntax.invocation(each, "an action", OperationReader.ACTIONS).orElse(null);
      next = invocation == null ? null : step(invocation, next, next);
    }
    return next;
  }

  private @Nullable Step step(
      Invocation invocation, @Nullable Step ifTrue, @Nullable Step ifFalse) {
    Operation operation = operations.read(invocation, rule.get("key")).orElse(null);
    Step.Source source =
        new Step.Source(invocation.whole().path(), invocation.text(), templates.takeVariables());
    if (operation == null) {
      return null;
    }
    Step step = new Step(operation, source, ifTrue, ifFalse);
    steps.add(step);
    return step;
  }

  private static @Nullable Step fault(Field field, String message) {
    field.report(message);
    return null;
  }

  private static List<Field> backwards(List<Field> fields) {
    List<Field> reversed = new ArrayList<>(fields);
    Collections.reverse(reversed);
    return reversed;
  }
}
