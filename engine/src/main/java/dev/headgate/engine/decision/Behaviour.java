package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.policy.Accounts.Adaptive;
import dev.headgate.engine.policy.Global;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One client's record with the upstream. A row of successes earns a level of trust, and a row of
 * failures one of suspicion. Both sink by a level in each decay interval, and suspicion goes
 * altogether after a good period without a failure.
 */
final class Behaviour {
  private static final int ALERT_FROM_LEVEL = 3;

  /** The tallies that all clients' records are kept in. */
  record Books(
      Adaptive terms,
      Tally successes,
      Tally failures,
      Tally trust,
      Tally suspicion,
      Tally recentFailure) {
    static Books of(Adaptive terms, Global global, KeyHasher hasher) {
      return new Books(
          terms,
          Tally.streak("successes", terms.goodPeriod(), global, hasher),
          Tally.streak("failures", terms.goodPeriod(), global, hasher),
          Tally.level("trust", terms.trust().maxLevel(), terms.decayInterval(), global, hasher),
          Tally.level(
              "suspicion", terms.suspicion().maxLevel(), terms.decayInterval(), global, hasher),
          Tally.mark("recent failure", terms.goodPeriod(), global, hasher));
    }
  }

  private final Books books;
  private final long key;
  private final Supplier<String> label;

  Behaviour(Books books, long key, Supplier<String> label) {
    this.books = books;
    this.key = key;
    this.label = label;
  }

  /** The levels are neutral while the counters are out of reach. */
  void read(Ledger ledger, Consumer<Levels> done) {
    Charge trust = books.trust().charge(key, 0, Mode.PEEK);
    Charge suspicion = books.suspicion().charge(key, 0, Mode.PEEK);
    Charge recentFailure = books.recentFailure().charge(key, 0, Mode.PEEK);
    ledger
        .counters()
        .charge(
            List.of(trust, suspicion, recentFailure),
            outcome -> {
              boolean forgiven = recentFailure.used() == 0 && suspicion.used() > 0;
              if (forgiven) {
                // The check keeps the suspicion if a failure has come since the look.
                ledger.post(
                    List.of(
                        recentFailure.again(1, Mode.CHECK),
                        suspicion.again(Tally.ALL, Mode.REFUND)));
              }
              done.accept(new Levels(level(trust), forgiven ? 0 : level(suspicion)));
            });
  }

  /** Takes the status that the upstream answered with. Its 5xx are its own fault. */
  void record(int status, Ledger ledger) {
    if (status < 400) {
      Charge success = books.successes().charge(key, 1, Mode.FORCE);
      extend(
          List.of(success, books.failures().charge(key, Tally.ALL, Mode.REFUND)),
          books.terms().trust().threshold(),
          books.trust(),
          ledger);
    } else if (status < 500) {
      Charge failure = books.failures().charge(key, 1, Mode.FORCE);
      extend(
          List.of(
              failure,
              books.successes().charge(key, Tally.ALL, Mode.REFUND),
              books.recentFailure().charge(key, 1, Mode.FORCE)),
          books.terms().suspicion().threshold(),
          books.suspicion(),
          ledger);
    }
  }

  /** The charges that wipe the record. */
  List<Charge> resets() {
    return Stream.of(
            books.successes(),
            books.failures(),
            books.trust(),
            books.suspicion(),
            books.recentFailure())
        .map(tally -> tally.charge(key, 0, Mode.RESET))
        .toList();
  }

  /** The first charge is the row. Each length is seen once, so parallel answers earn one level. */
  private void extend(List<Charge> charges, long threshold, Tally levels, Ledger ledger) {
    ledger
        .counters()
        .charge(
            charges,
            outcome -> {
              if (outcome == Outcome.PASSED && charges.get(0).used() % threshold == 0) {
                raise(levels, ledger);
              }
            });
  }

  private void raise(Tally levels, Ledger ledger) {
    Charge step = levels.charge(key, 1, Mode.WATCH);
    ledger
        .counters()
        .charge(
            List.of(step),
            outcome -> {
              if (levels.equals(books.suspicion())
                  && !step.over()
                  && step.used() >= ALERT_FROM_LEVEL) {
                ledger.alerts().suspicious(label.get(), level(step));
              }
            });
  }

  private static int level(Charge look) {
    return (int) Math.min(look.used(), look.limit().burst());
  }
}
