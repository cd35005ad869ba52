package dev.headgate.formats.route;

import dev.headgate.formats.route.Cond.All;
import dev.headgate.formats.route.Cond.Any;
import dev.headgate.formats.route.Cond.Not;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a condition in the expression language, with equalities on one field as a set. */
final class Printing {
  private Printing() {}

  static String of(Cond cond) {
    if (cond instanceof Not not) {
      return "not " + nested(not.part());
    }
    if (!(cond instanceof All) && !(cond instanceof Any)) {
      return cond.toString();
    }
    boolean conjunction = cond instanceof All;
    List<Cond> parts = withSets(Logic.partsOf(cond), conjunction);
    if (parts.size() < 2) {
      return parts.isEmpty() ? Boolean.toString(conjunction) : of(parts.get(0));
    }
    return parts.stream()
        .map(Printing::nested)
        .collect(Collectors.joining(conjunction ? " and " : " or "));
  }

  private static String nested(Cond cond) {
    boolean several =
        (cond instanceof All || cond instanceof Any)
            && withSets(Logic.partsOf(cond), cond instanceof All).size() > 1;
    return several ? "(" + of(cond) + ")" : of(cond);
  }

  /** Gathers "a or b" in a disjunction, and "not a and not b" in a conjunction. */
  private static List<Cond> withSets(List<Cond> parts, boolean negated) {
    Map<Object, List<Cond>> groups = new LinkedHashMap<>();
    for (Cond part : parts) {
      Atom equality = equality(part, negated);
      groups
          .computeIfAbsent(equality == null ? part : equality.subject(), first -> new ArrayList<>())
          .add(part);
    }
    List<Cond> gathered = new ArrayList<>();
    groups.forEach(
        (subject, group) -> {
          if (group.size() == 1) {
            gathered.add(group.get(0));
            return;
          }
          String members =
              group.stream()
                  .map(part -> Objects.requireNonNull(equality(part, negated)))
                  .map(atom -> Atom.quote(atom.value()))
                  .collect(Collectors.joining(" "));
          Atom set = Atom.written(subject.toString(), subject + " in {" + members + "}");
          gathered.add(negated ? new Not(set) : set);
        });
    return gathered;
  }

  private static @Nullable Atom equality(Cond part, boolean negated) {
    Cond inner = part instanceof Not not ? not.part() : part;
    return inner instanceof Atom atom
            && negated == (part instanceof Not)
            && atom.test() == Atom.Test.IS
            && !atom.caseless()
        ? atom
        : null;
  }
}
