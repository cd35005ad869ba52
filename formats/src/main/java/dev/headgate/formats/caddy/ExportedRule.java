package dev.headgate.formats.caddy;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.document.Durations;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.policy.KeySpec;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.Reply;
import dev.headgate.engine.policy.Rule;
import dev.headgate.formats.Untranslatable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One rule in Caddy's terms.
 *
 * @param zone the same for rules that share a counter
 * @param matches sets of matchers of which any may hold; a monitor has just one
 * @param limit null for a rule that only marks the requests that it matches
 */
record ExportedRule(
    HostPattern service,
    String name,
    String zone,
    List<List<String>> matches,
    @Nullable Rate limit) {
  private static final String NOT_AN_UPGRADE = "not header Connection *Upgrade*";

  /** A zone's settings. */
  record Rate(String key, long events, String window) {}

  /** Warns of what comes out differently, and throws if the rule would not be the same rule. */
  static ExportedRule of(
      Rule rule, Action action, String zone, Leaves leaves, Consumer<String> warn)
      throws Untranslatable {
    MatcherLines lines = new MatcherLines(leaves);
    if (action == Action.LOG_ONLY) {
      List<String> set = lines.set(rule.match());
      return new ExportedRule(rule.service(), rule.name(), zone, List.of(set), null);
    }
    Quota quota = rule.quota();
    if (quota == null || action == Action.ALLOW || action == Action.CHALLENGE) {
      throw leaves.cannot("action: " + Field.word(action) + " in a zone");
    }
    if (quota.limit().algorithm() == Algorithm.CONCURRENCY) {
      throw leaves.cannot("a limit on requests in flight");
    }
    if (quota.spending().countWhen() != null
        || quota.spending().costHeader() != null
        || quota.spending().cost() != 1) {
      throw leaves.cannot("count_when, a condition on the response, or a cost");
    }
    Rate rate =
        new Rate(
            leaves.key(quota.key()),
            quota.limit().events(),
            Durations.format(Duration.ofMillis(quota.limit().windowMicros() / 1000)));
    List<String> always =
        new ArrayList<>(quota.spending().exemptsWebSockets() ? List.of(NOT_AN_UPGRADE) : List.of());
    for (KeySpec.Part part : quota.key().parts()) {
      if (quota.onMissingKey() == Quota.OnMissingKey.SKIP) {
        always.addAll(leaves.presence(part));
      }
    }
    List<List<String>> matches =
        lines.alternatives(rule.match()).stream()
            .map(
                set ->
                    MatcherLines.conjunction(Stream.concat(always.stream(), set.stream()).toList()))
            .toList();
    differences(rule, action, quota).forEach(warn);
    return new ExportedRule(rule.service(), rule.name(), zone, matches, rate);
  }

  private static List<String> differences(Rule rule, Action action, Quota quota) {
    List<String> differences = new ArrayList<>();
    if (quota.limit().algorithm() != Algorithm.SLIDING_WINDOW) {
      differences.add("Caddy counts in a sliding window, not as " + quota.describe());
    }
    if (quota.ban() != null) {
      differences.add("Caddy refuses the excess and bans nobody");
    }
    if (action == Action.BLOCK || !rule.reply().equals(Reply.USUAL)) {
      differences.add("Caddy refuses with a plain 429");
    }
    if (rule.schedule().until() != null || rule.schedule().override() != null) {
      differences.add("the file has the rule as it is now, and does not change when it lapses");
    }
    if (quota.onMissingKey() != Quota.OnMissingKey.SKIP
        && quota.key().parts().stream().allMatch(part -> part.source().isNamed())) {
      differences.add("Caddy counts all requests that lack " + quota.key() + " together");
    }
    return differences;
  }
}
