package dev.headgate.engine.counter;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** The definitions of the algorithms, with no regard for memory or speed. */
final class NaiveCounter {

  private record Spend(long time, long cost) {}

  private final Limit limit;
  private final List<Spend> spends = new ArrayList<>();

  // A bucket's debt at the latest spend, times the window.
  private BigInteger debt = BigInteger.ZERO;

  NaiveCounter(Limit limit) {
    this.limit = limit;
  }

  long used(long now) {
    return switch (limit.algorithm()) {
      case SLIDING_WINDOW -> sum(spends.stream().filter(spend -> counts(spend, now)).toList());
      case FIXED_WINDOW -> spends.isEmpty() || !counts(spends.get(0), now) ? 0 : sum(spends);
      case TOKEN_BUCKET ->
          debtAt(now).add(window()).subtract(BigInteger.ONE).divide(window()).longValueExact();
      case CONCURRENCY -> sum(spends);
    };
  }

  void spend(long now, long cost) {
    if (cost > 0) {
      debt = debtAt(now).add(window().multiply(BigInteger.valueOf(cost)));
      if (used(now) == 0) {
        spends.clear();
      }
      spends.add(new Spend(now, cost));
    }
  }

  private boolean counts(Spend spend, long now) {
    return now - spend.time() < limit.windowMicros();
  }

  private BigInteger debtAt(long now) {
    long elapsed = spends.isEmpty() ? 0 : now - spends.get(spends.size() - 1).time();
    BigInteger refill = BigInteger.valueOf(elapsed).multiply(BigInteger.valueOf(limit.events()));
    return debt.subtract(refill).max(BigInteger.ZERO);
  }

  private BigInteger window() {
    return BigInteger.valueOf(limit.windowMicros());
  }

  private static long sum(List<Spend> spends) {
    return spends.stream().mapToLong(Spend::cost).sum();
  }
}
