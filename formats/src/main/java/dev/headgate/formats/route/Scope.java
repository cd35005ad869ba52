package dev.headgate.formats.route;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.formats.Report;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a condition into a rule, as its {@code service} and {@code when}. */
public final class Scope {
  private static final String FIRST_LABEL_END = "(\\.|$)";

  private Scope() {}

  /**
   * What cannot be tested is taken not to hold, and reported: as a loss where it would have brought
   * requests under the limit, and as a warning where it would have spared them.
   *
   * @return whether any request is left for the rule
   */
  public static boolean write(Cond where, ObjectNode rule, Report report) {
    Cond known = known(where, true, rule.path("name").asText(), report);
    List<Cond> parts =
        new ArrayList<>(known instanceof Cond.All all ? all.parts() : List.of(known));
    for (Cond part : parts) {
      String service = service(part);
      if (service != null) {
        rule.put("service", service);
        parts.remove(part);
        break;
      }
    }
    if (!parts.isEmpty()) {
      rule.put("when", Cond.all(parts).toString());
    }
    return !known.equals(Cond.FALSE);
  }

  /** The hosts of the service {@code name.*}. */
  public static Cond firstLabel(String name) {
    return new Atom(Atom.HOST, Atom.Test.MATCHES, "^" + name + FIRST_LABEL_END, false);
  }

  private static @Nullable String service(Cond part) {
    if (!(part instanceof Atom atom) || !atom.subject().equals(Atom.HOST) || atom.caseless()) {
      return null;
    }
    String label = atom.value().replace(FIRST_LABEL_END, "").replaceFirst("^\\^", "");
    if (atom.equals(firstLabel(label)) && label.matches("[\\w-]+")) {
      return label + ".*";
    }
    if (atom.test() == Atom.Test.ENDS && atom.value().startsWith(".")) {
      return "*" + atom.value();
    }
    return atom.test() == Atom.Test.IS ? atom.value() : null;
  }

  private static Cond known(Cond cond, boolean includes, String limit, Report report) {
    if (!(cond instanceof Cond.Unknown unknown)) {
      boolean partsInclude = includes != (cond instanceof Cond.Not);
      return Logic.rebuilt(cond, part -> known(part, partsInclude, limit, report));
    }
    if (includes) {
      report.lost(unknown.place(), limit + ": " + unknown.reason());
    } else {
      report.warn(
          unknown.place(),
          limit + " also covers the requests that this spares: " + unknown.reason());
    }
    return Cond.FALSE;
  }
}
