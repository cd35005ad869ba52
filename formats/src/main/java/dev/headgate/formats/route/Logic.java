package dev.headgate.formats.route;

import dev.headgate.formats.route.Cond.All;
import dev.headgate.formats.route.Cond.Any;
import dev.headgate.formats.route.Cond.Not;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;

/** The simplifications behind {@link Cond}. Each keeps the meaning; none is needed for it. */
final class Logic {
  /** Beyond this many parts, comparing each with each costs more than tidiness is worth. */
  private static final int MAX_COMPARED = 100;

  private Logic() {}

  static Cond all(List<? extends Cond> given) {
    List<Cond> parts = flat(given, All.class);
    for (int i = 0; i < Math.min(parts.size(), MAX_COMPARED); i++) {
      Cond fact = parts.get(i);
      for (int other = 0; other < parts.size(); other++) {
        if (other != i && fact instanceof Atom atom) {
          parts.set(other, given(parts.get(other), atom));
        } else if (other != i && fact instanceof Not not && not.part() instanceof Atom ruledOut) {
          parts.set(other, without(parts.get(other), ruledOut));
        }
      }
    }
    parts = flat(parts, All.class);
    if (parts.contains(Cond.FALSE)) {
      return Cond.FALSE;
    }
    dropRedundant(parts, (part, other) -> implies(other, part));
    return parts.size() == 1 ? parts.get(0) : new All(List.copyOf(parts));
  }

  static Cond any(List<? extends Cond> given) {
    List<Cond> parts = flat(given, Any.class);
    Set<Cond> present = new HashSet<>(parts);
    if (present.contains(Cond.TRUE)
        || parts.stream()
            .anyMatch(part -> part instanceof Not not && present.contains(not.part()))) {
      return Cond.TRUE;
    }
    dropRedundant(parts, Logic::implies);
    return parts.size() == 1 ? parts.get(0) : new Any(List.copyOf(parts));
  }

  static Cond given(Cond cond, Atom fact) {
    if (cond instanceof Atom atom) {
      return fact.decides(atom).map(holds -> holds ? Cond.TRUE : Cond.FALSE).orElse(atom);
    }
    return rebuilt(cond, part -> given(part, fact));
  }

  private static Cond without(Cond cond, Atom ruledOut) {
    return cond.equals(ruledOut) ? Cond.FALSE : rebuilt(cond, part -> without(part, ruledOut));
  }

  /** The same connective over changed parts. */
  static Cond rebuilt(Cond cond, UnaryOperator<Cond> change) {
    List<Cond> parts = partsOf(cond).stream().map(change).toList();
    if (parts.equals(partsOf(cond))) {
      return cond;
    }
    return cond instanceof Not
        ? Cond.not(parts.get(0))
        : cond instanceof All ? all(parts) : any(parts);
  }

  static List<Cond> partsOf(Cond cond) {
    if (cond instanceof All all) {
      return all.parts();
    }
    if (cond instanceof Any any) {
      return any.parts();
    }
    return cond instanceof Not not ? List.of(not.part()) : List.of();
  }

  /** A yes is proved; a no may only mean that it is not obvious. */
  private static boolean implies(Cond a, Cond b) {
    if (a.equals(b)) {
      return true;
    }
    if (b instanceof All all) {
      return all.parts().stream().allMatch(part -> implies(a, part));
    }
    if (a instanceof Any any) {
      return any.parts().stream().allMatch(part -> implies(part, b));
    }
    if (a instanceof All all) {
      return all.parts().stream().anyMatch(part -> implies(part, b));
    }
    if (a instanceof Not notA && b instanceof Not notB) {
      return implies(notB.part(), notA.part());
    }
    return a instanceof Atom fact && given(b, fact).equals(Cond.TRUE);
  }

  private static void dropRedundant(List<Cond> parts, BiPredicate<Cond, Cond> isRedundantBeside) {
    if (parts.size() > MAX_COMPARED) {
      return;
    }
    for (int i = parts.size() - 1; i >= 0; i--) {
      Cond part = parts.get(i);
      if (parts.stream()
          .anyMatch(other -> !other.equals(part) && isRedundantBeside.test(part, other))) {
        parts.remove(i);
      }
    }
  }

  private static List<Cond> flat(List<? extends Cond> parts, Class<? extends Cond> kind) {
    Set<Cond> flat = new LinkedHashSet<>();
    parts.forEach(part -> flat.addAll(kind.isInstance(part) ? partsOf(part) : List.of(part)));
    return new ArrayList<>(flat);
  }
}
