package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/** Counters whose requests and responses each arrive later, in an order that a seed decides. */
final class DelayedCounters implements Counters {
  enum Kind {
    /** A set is applied in one step, as by a lone node's store under several event loops. */
    ATOMIC,
    /** Each key has an owner of its own, and a refusal refunds the keys before it. */
    KEY_BY_KEY
  }

  private final Counters store;
  private final Kind kind;
  private final Random random;
  private final List<Runnable> inFlight = new ArrayList<>();

  DelayedCounters(Counters store, Kind kind, long seed) {
    this.store = store;
    this.kind = kind;
    // Random's first draws are alike for neighbouring seeds.
    this.random = new Random(seed * 0x9e3779b97f4a7c15L);
  }

  @Override
  public void charge(List<Charge> charges, Listener listener) {
    Map<Long, List<Charge>> byOwner =
        charges.stream()
            .collect(
                Collectors.groupingBy(
                    charge -> kind == Kind.ATOMIC ? 0 : charge.key(),
                    LinkedHashMap::new,
                    Collectors.toList()));
    chargeFrom(0, List.copyOf(byOwner.values()), listener);
  }

  @Override
  public boolean isAtomic() {
    return kind == Kind.ATOMIC;
  }

  /** Puts a step of the test's own among the messages. */
  void later(Runnable step) {
    inFlight.add(step);
  }

  /** Delivers messages until none is left. */
  void drain() {
    while (!inFlight.isEmpty()) {
      inFlight.remove(random.nextInt(inFlight.size())).run();
    }
  }

  private void chargeFrom(int next, List<List<Charge>> owners, Listener listener) {
    if (next == owners.size()) {
      listener.charged(Outcome.PASSED);
      return;
    }
    roundTrip(
        owners.get(next),
        outcome -> {
          if (outcome == Outcome.PASSED) {
            chargeFrom(next + 1, owners, listener);
          } else {
            rollBackFrom(0, next, owners, () -> listener.charged(outcome));
          }
        });
  }

  /** Refunds the owners before the one that refused, and only looks at those after it. */
  private void rollBackFrom(int next, int refused, List<List<Charge>> owners, Runnable done) {
    if (next == owners.size()) {
      done.run();
      return;
    }
    Runnable goOn = () -> rollBackFrom(next + 1, refused, owners, done);
    List<Charge> charges = owners.get(next);
    if (next == refused) {
      goOn.run();
    } else if (next < refused) {
      roundTrip(
          charges.stream().filter(DelayedCounters::spent).map(each -> each.refund(0)).toList(),
          outcome -> goOn.run());
    } else {
      List<Charge> looks =
          charges.stream().map(each -> each.again(each.cost(), Mode.PEEK)).toList();
      roundTrip(
          looks,
          outcome -> {
            for (int i = 0; i < looks.size(); i++) {
              copyAnswer(looks.get(i), charges.get(i));
            }
            goOn.run();
          });
    }
  }

  private void roundTrip(List<Charge> charges, Listener listener) {
    later(() -> store.charge(charges, outcome -> later(() -> listener.charged(outcome))));
  }

  private static boolean spent(Charge charge) {
    return charge.mode() == Mode.FORCE || (charge.spends() && !charge.over());
  }

  private static void copyAnswer(Charge from, Charge to) {
    to.answer(from.over(), from.used(), from.remaining(), from.resetMicros(), from.waitMicros());
  }
}
