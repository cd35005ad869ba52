package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Partitions;
import dev.headgate.engine.internal.heap.HeapShare;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a node has counted for owners that did not answer: for each key, what it let pass less what
 * it refunded. Thread-safe.
 */
final class Debts {
  /** Beyond this, keys are still limited, but their owners never hear of it. */
  private static final int MAX_DEBTS = HeapShare.items(128, 200, 100_000);

  /**
   * @param amount negative for a refund
   * @param sinceMicros when the earliest charge that it concerns was made
   */
  record Debt(Charge sample, long amount, long sinceMicros) {}

  private final List<Map<CountId, Debt>> byPartition =
      Stream.<Map<CountId, Debt>>generate(ConcurrentHashMap::new).limit(Partitions.COUNT).toList();
  private final AtomicInteger size = new AtomicInteger();
  private final LongAdder dropped = new LongAdder();

  /** Gives what the key then owes. */
  long add(Debt debt) {
    Debt sum =
        mapOf(debt.sample()).compute(CountId.of(debt.sample()), (id, known) -> sum(known, debt));
    return sum == null ? 0 : sum.amount();
  }

  /** The owner has had a refund after all. If it was also paid, the client keeps both. */
  void cancelRefund(Charge refund) {
    mapOf(refund)
        .computeIfPresent(
            CountId.of(refund),
            (id, known) ->
                known.amount() > 0
                    ? known
                    : sum(
                        known,
                        new Debt(
                            refund,
                            Math.min(refund.cost(), -known.amount()),
                            known.sinceMicros())));
  }

  void forget(Charge reset) {
    take(mapOf(reset), CountId.of(reset));
  }

  /** Takes out some of the debts whose owners answer. */
  List<Debt> takePayable(Routes routes, int atMost) {
    List<Debt> taken = new ArrayList<>();
    for (int partition = 0; partition < Partitions.COUNT && size.get() > 0; partition++) {
      Map<CountId, Debt> debts = byPartition.get(partition);
      Iterator<CountId> owed = debts.keySet().iterator();
      while (routes.ofPartition(partition).isOwner() && owed.hasNext() && taken.size() < atMost) {
        Debt debt = take(debts, owed.next());
        if (debt != null) {
          taken.add(debt);
        }
      }
    }
    return taken;
  }

  /** How many debts there was no room for. */
  long dropped() {
    return dropped.sum();
  }

  private @Nullable Debt sum(@Nullable Debt known, Debt debt) {
    if (known == null && size.get() >= MAX_DEBTS) {
      dropped.increment();
      return null;
    }
    long amount = debt.amount() + (known == null ? 0 : known.amount());
    size.addAndGet((amount == 0 ? 0 : 1) - (known == null ? 0 : 1));
    long since = Math.min(debt.sinceMicros(), known == null ? Long.MAX_VALUE : known.sinceMicros());
    return amount == 0 ? null : new Debt(debt.sample(), amount, since);
  }

  private @Nullable Debt take(Map<CountId, Debt> debts, CountId id) {
    Debt debt = debts.remove(id);
    size.addAndGet(debt == null ? 0 : -1);
    return debt;
  }

  private Map<CountId, Debt> mapOf(Charge charge) {
    return byPartition.get(Partitions.of(charge.key()));
  }
}
