package dev.headgate.engine.decision;

import static java.util.Objects.requireNonNull;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.ProvisionalPermits.Excess;
import dev.headgate.engine.decision.ProvisionalPermits.Hold;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.policy.Access.AutoBlock;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.Rule;
import dev.headgate.engine.request.Request;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What follows from going over a limit: the rule's ban, and a ban on an address that keeps at it.
 * Neither follows from {@link ProvisionalPermits}.
 */
final class Sanctions {
  private final Keys keys;
  private final @Nullable RefusalStreak streak;
  private final ProvisionalPermits permits;

  private final boolean anyRuleBans;

  Sanctions(Policy policy, Keys keys, KeyHasher hasher) {
    AutoBlock autoBlock = policy.access().autoBlock();
    this.keys = keys;
    this.streak =
        autoBlock == null ? null : new RefusalStreak(autoBlock, policy.global(), keys, hasher);
    this.permits = new ProvisionalPermits(policy.global());
    this.anyRuleBans = policy.rulesAndTierLimits().stream().anyMatch(Sanctions::bansAtTheLimit);
  }

  /**
   * Adds what bans need to the set of a request that may pass.
   *
   * @return what to run if the set passes, or null
   */
  @Nullable Runnable prepare(List<Hit> hits, List<Charge> set, Request request, Ledger ledger) {
    if (streak == null && !anyRuleBans) {
      return null;
    }
    boolean atomic = ledger.counters().isAtomic();
    List<Hold> holds =
        atomic ? List.of() : permits.hold(hits, set, hit -> mayEarnBan(hit, hits, request));
    Charge row = streak == null ? null : streak.end(request.client());
    if (row != null && !atomic && ProvisionalPermits.isProvisional(row, set)) {
      // A later owner's refusal could not bring the row back, so it ends only with the commit.
      Charge look = row.again(0, Mode.PEEK);
      set.add(look);
      return () -> commit(holds, refundOf(look), request, ledger);
    }
    if (row != null) {
      // In the same step as the pass, or a refusal that the pass causes could extend the old row.
      set.add(row);
    }
    return holds.isEmpty() ? null : () -> commit(holds, List.of(), request, ledger);
  }

  /** The callback runs once the rules' bans are imposed, so that the response can tell of them. */
  void refused(List<Hit> hits, Request request, Ledger ledger, Runnable done) {
    List<Hit> inDoubt = List.of();
    for (int i = 0; i < hits.size(); i++) {
      Hit hit = hits.get(i);
      Charge charge = hit.charge();
      if (charge == null
          || hit.cause() != Hit.Cause.LIMIT
          || !hit.refuses()
          || !bans(hit, charge)) {
        continue;
      }
      if (permits.isInDoubt(hit, ledger)) {
        inDoubt = new ArrayList<>(inDoubt);
        inDoubt.add(hit);
      } else {
        banIfDue(hit, charge, request, ledger);
      }
    }
    if (streak != null) {
      countRefusal(streak, hits, request, ledger);
    }
    if (inDoubt.isEmpty()) {
      done.run();
      return;
    }
    permits.confirm(
        inDoubt,
        ledger,
        spent -> {
          spent.forEach(hit -> banIfDue(hit, requireNonNull(hit.charge()), request, ledger));
          done.run();
        });
  }

  /** Takes the charge that went over the hit's limit. */
  void banIfDue(Hit hit, Charge over, Request request, Ledger ledger) {
    if (!bans(hit, over)) {
      return;
    }
    Quota quota = requireNonNull(hit.rule().quota());
    Ban.Subject subject = hit.compiled().banOn(over.key());
    // Read afresh: the clock may have been set while the charge was under way.
    long nowMillis = ledger.nowMillis();
    long untilMillis = nowMillis + requireNonNull(quota.ban()).toMillis();
    Ban ban = ledger.bans().find(subject, nowMillis);
    if (ban == null) {
      ban =
          new Ban(
              subject,
              keys.label(quota.key(), over.key(), request),
              new Ban.RuleRef(hit.rule().id(), hit.rule().name()),
              Ban.Origin.RULE,
              "over the limit of " + quota.describe(),
              nowMillis,
              untilMillis,
              Math.max(untilMillis, nowMillis + (over.waitMicros() + 999) / 1000),
              false);
      if (!ledger.bans().impose(ban)) {
        return;
      }
    }
    long waitMicros = (ban.retryAtMillis() - nowMillis) * 1000;
    over.answer(true, over.used(), 0, waitMicros, waitMicros);
  }

  private void commit(List<Hold> holds, List<Charge> others, Request request, Ledger ledger) {
    if (!holds.isEmpty() || !others.isEmpty()) {
      permits.commit(holds, others, ledger, excess -> sanction(excess, request, ledger));
    }
  }

  /** Does what a refused request had to leave undone while this one's permit was pending. */
  private void sanction(Excess excess, Request request, Ledger ledger) {
    Hit hit = excess.hit();
    if (hit.action().refuses()) {
      banIfDue(hit, excess.over(), request, ledger);
    }
    if (streak != null && extendsStreak(hit, request)) {
      streak.banIfFull(request.client(), ledger);
    }
  }

  /** Only the refusal that fills the row is confirmed, so a flood costs no more round trips. */
  private void countRefusal(RefusalStreak row, List<Hit> hits, Request request, Ledger ledger) {
    List<Hit> grounds = new ArrayList<>(1);
    for (Hit hit : hits) {
      if (hit.objects() && extendsStreak(hit, request)) {
        grounds.add(hit);
      }
    }
    if (grounds.isEmpty()) {
      return;
    }
    IpAddress client = request.client();
    row.extend(
        client,
        ledger,
        () -> {
          if (!grounds.stream().allMatch(hit -> permits.isInDoubt(hit, ledger))) {
            row.ban(client, ledger);
            return;
          }
          permits.confirm(
              grounds,
              ledger,
              spent -> {
                if (!spent.isEmpty()) {
                  // The commit of the last permit may have ended the row.
                  row.banIfFull(client, ledger);
                }
              });
        });
  }

  /**
   * Only this request's own rules count. A ban that waits for a permit is imposed by that permit's
   * request, so one that knew nothing of the rule could put the ban off for ever.
   */
  private boolean mayEarnBan(Hit spender, List<Hit> hits, Request request) {
    Charge permit = requireNonNull(spender.charge());
    return hits.stream()
        .filter(
            hit ->
                hit.cause() == Hit.Cause.LIMIT
                    && ChargeSet.isSameCount(requireNonNull(hit.charge()), permit))
        .anyMatch(
            hit -> bansAtTheLimit(hit.rule()) || (streak != null && extendsStreak(hit, request)));
  }

  private static boolean bansAtTheLimit(Rule rule) {
    Quota quota = rule.quota();
    return quota != null && quota.ban() != null && !CompiledRule.bansBySettled(quota);
  }

  /** Whether a refusal by this hit would count towards {@code auto_block}. */
  private boolean extendsStreak(Hit hit, Request request) {
    Charge charge = hit.charge();
    return charge != null
        && hit.action().refuses()
        && hit.action() != Action.CHALLENGE
        && keys.isByAddress(hit.rule(), charge.key(), request);
  }

  private static boolean bans(Hit hit, Charge over) {
    Quota quota = hit.rule().quota();
    return quota != null && quota.ban() != null && hit.compiled().bansBy(over);
  }

  private static List<Charge> refundOf(Charge look) {
    return look.used() == 0 ? List.of() : List.of(look.again(look.used(), Mode.REFUND));
  }
}
