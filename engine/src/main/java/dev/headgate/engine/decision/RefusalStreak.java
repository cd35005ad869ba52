package dev.headgate.engine.decision;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.policy.Access.AutoBlock;
import dev.headgate.engine.policy.Global;
import java.time.Duration;
import java.util.List;

/** {@code auto_block}: counts an address's refusals in a row, and bans it for a full row. */
final class RefusalStreak {
  /** A row of refusals that is not complete within this time starts again. */
  private static final Duration LONGEST_ROW = Duration.ofDays(1);

  private final AutoBlock terms;
  private final Keys keys;
  private final Tally refusals;

  RefusalStreak(AutoBlock terms, Global global, Keys keys, KeyHasher hasher) {
    this.terms = terms;
    this.keys = keys;
    this.refusals = Tally.streak("auto_block", LONGEST_ROW, global, hasher);
  }

  /** The charge that ends the row. */
  Charge end(IpAddress client) {
    return refusals.charge(keys.ofAddress(client), Tally.ALL, Mode.REFUND);
  }

  /** Counts a refusal, and runs the action if the row is then full. */
  void extend(IpAddress client, Ledger ledger, Runnable full) {
    ifFull(refusals.charge(keys.ofAddress(client), 1, Mode.FORCE), client, ledger, full);
  }

  void banIfFull(IpAddress client, Ledger ledger) {
    Charge look = refusals.charge(keys.ofAddress(client), 0, Mode.PEEK);
    ifFull(look, client, ledger, () -> ban(client, ledger));
  }

  void ban(IpAddress client, Ledger ledger) {
    ledger
        .bans()
        .impose(
            Ban.of(
                keys.banOn(client),
                keys.label(client),
                null,
                Ban.Origin.AUTO_BLOCK,
                "refused " + terms.violations() + " times in a row",
                ledger.nowMillis(),
                terms.duration()));
    ledger.post(List.of(end(client)));
  }

  private void ifFull(Charge row, IpAddress client, Ledger ledger, Runnable full) {
    ledger
        .counters()
        .charge(
            List.of(row),
            outcome -> {
              if (outcome != Outcome.PASSED || row.used() == 0) {
                return;
              }
              if (ledger.bans().find(keys.banOn(client), ledger.nowMillis()) != null) {
                // A refusal that was in flight neither replaces the ban nor starts the next row.
                ledger.post(List.of(end(client)));
              } else if (row.used() >= terms.violations()) {
                full.run();
              }
            });
  }
}
