package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Finds what a rule has in common with an earlier one and may not. */
final class RuleConflicts {
  private final Set<String> names = new HashSet<>();
  private final Set<String> ids = new HashSet<>();
  private final Map<String, Quota> counters = new HashMap<>();

  void check(Rule rule, Field entry) {
    boolean newId = ids.add(rule.id());
    if (!names.add(rule.qualifiedName())) {
      entry
          .get("name")
          .report(
              "duplicate: service "
                  + rule.service()
                  + " already has a rule named "
                  + Field.quote(rule.name())
                  + "; rename one");
    } else if (!newId) {
      entry
          .get("id")
          .report("duplicate: an earlier rule has the id " + rule.id() + "; give this one another");
    } else if (rule.quota() != null) {
      Quota first = counters.putIfAbsent(rule.quota().counter(), rule.quota());
      if (first != null && !countAlike(first, rule.quota())) {
        entry
            .get("counter")
            .report(
                "rules that share a counter need the same key, algorithm, window and sync; an earlier one counts "
                    + first.describe()
                    + " by "
                    + first.key());
      }
    }
  }

  private static boolean countAlike(Quota a, Quota b) {
    return a.key().equals(b.key())
        && a.limit().algorithm() == b.limit().algorithm()
        && a.limit().windowMicros() == b.limit().windowMicros()
        && a.limit().alignment() == b.limit().alignment()
        && a.sharing().sync() == b.sharing().sync();
  }
}
