package dev.headgate.engine.decision;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.policy.Access.AutoBlock;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.request.Request;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What follows from going over a limit: the rule's ban, and a ban on an address that keeps at it.
 */
final class Sanctions {
  /** A row of refusals that is not complete within this time starts again. */
  private static final Duration LONGEST_ROW = Duration.ofDays(1);

  private final Keys keys;
  private final @Nullable AutoBlock autoBlock;
  private final Tally refusals;

  Sanctions(Policy policy, Keys keys, KeyHasher hasher) {
    this.keys = keys;
    this.autoBlock = policy.access().autoBlock();
    this.refusals = Tally.streak("auto_block", LONGEST_ROW, policy.global(), hasher);
  }

  /** A charge to send along with the request's own, so that a pass costs no second round trip. */
  @Nullable Charge lookAtRefusals(Request request) {
    return autoBlock == null
        ? null
        : refusals.charge(keys.ofAddress(request.client()), 0, Mode.PEEK);
  }

  /** A request that passes ends the row. */
  static void forgive(Charge look, Ledger ledger) {
    if (look.used() > 0) {
      ledger.post(List.of(look.again(look.used(), Mode.REFUND)));
    }
  }

  void refused(List<Hit> hits, Request request, Ledger ledger) {
    boolean byAddress = false;
    for (int i = 0; i < hits.size(); i++) {
      Hit hit = hits.get(i);
      Charge charge = hit.charge();
      if (charge != null && hit.refuses()) {
        if (hit.cause() == Hit.Cause.LIMIT) {
          banIfDue(hit, charge, request, ledger);
        }
        byAddress |=
            autoBlock != null
                && hit.refusesOutright()
                && keys.isByAddress(hit.rule(), charge.key(), request);
      }
    }
    if (byAddress && autoBlock != null) {
      countRefusal(autoBlock, request.client(), ledger);
    }
  }

  /** Takes the charge that went over the hit's limit. */
  void banIfDue(Hit hit, Charge over, Request request, Ledger ledger) {
    Quota quota = hit.rule().quota();
    if (quota == null || quota.ban() == null || !hit.compiled().bansBy(over)) {
      return;
    }
    Ban.Subject subject = hit.compiled().banOn(over.key());
    // Read afresh: the clock may have been set while the charge was under way.
    long nowMillis = ledger.nowMillis();
    long untilMillis = nowMillis + quota.ban().toMillis();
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

  private void countRefusal(AutoBlock terms, IpAddress client, Ledger ledger) {
    Charge refusal = refusals.charge(keys.ofAddress(client), 1, Mode.FORCE);
    ledger
        .counters()
        .charge(
            List.of(refusal),
            outcome -> {
              if (outcome == Counters.Outcome.PASSED && refusal.used() >= terms.violations()) {
                forgive(refusal, ledger);
                String reason = "refused " + terms.violations() + " times in a row";
                ledger
                    .bans()
                    .impose(
                        Ban.of(
                            keys.banOn(client),
                            keys.label(client),
                            null,
                            Ban.Origin.AUTO_BLOCK,
                            reason,
                            ledger.nowMillis(),
                            terms.duration()));
              }
            });
  }
}
