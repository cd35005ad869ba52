package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Problem;
import dev.headgate.engine.document.Spelling;
import dev.headgate.engine.template.Template;
import dev.headgate.engine.template.Variable;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Compiles a rule set's strings, and keeps track of the variables in them. */
final class Templates {
  private static final Set<String> ADDRESSES =
      Set.of("remote_addr", "binary_remote_addr", "request_real_ip");

  private final Set<Problem> warnings = new LinkedHashSet<>();
  private final Set<String> used = new TreeSet<>();

  Template text(Field field) {
    return text(field, field.text().orElse(""));
  }

  Template text(Field field, String source) {
    return compile(field, source, Facts::find);
  }

  /** The client's address by default. Here it stands for all that count as one client with it. */
  Template key(Field field) {
    return compile(
        field,
        field.text().orElse("$remote_addr"),
        name ->
            ADDRESSES.contains(name) ? request -> request.fact(Facts.CLIENT) : Facts.find(name));
  }

  Optional<Location> location(Field field) {
    return field.as(
        text -> Location.parse(text, target -> compile(field, target, Templates::inTarget)));
  }

  /** The variables of all that was compiled since the last call. */
  Set<String> takeVariables() {
    Set<String> taken = Set.copyOf(used);
    used.clear();
    return taken;
  }

  Set<Problem> warnings() {
    return warnings;
  }

  private static @Nullable Variable inTarget(String name) {
    Variable variable = Facts.find(name);
    return variable == null ? null : Location.escaped(name, variable);
  }

  private Template compile(
      Field field, String source, Function<String, @Nullable Variable> lookUp) {
    Template template = Template.compile(source, lookUp);
    used.addAll(template.names());
    for (String name : template.unknown()) {
      String hint =
          Spelling.nearest(name, Facts.names())
              .map(near -> "; did you mean $" + near + "?")
              .orElse("");
      warnings.add(
          new Problem(
              field.path(), "the variable $" + name + " is unknown, and so is empty" + hint));
    }
    return template;
  }
}
