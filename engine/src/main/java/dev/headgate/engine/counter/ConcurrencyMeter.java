package dev.headgate.engine.counter;

/** Counts requests in flight. Only a refund lowers the count: time plays no part. */
final class ConcurrencyMeter extends Meter {

  ConcurrencyMeter(Entry entry, SteadyClock clock) {
    super(entry, clock);
  }

  @Override
  long used(Limit limit) {
    return entry.count();
  }

  @Override
  long microsUntil(long target, Limit limit) {
    return 0;
  }

  @Override
  void spend(long cost, Limit limit) {
    entry.setAmount(entry.count() + cost, 0);
  }

  @Override
  void refund(long cost, long ageMicros, Limit limit) {
    entry.setAmount(Math.max(0, entry.count() - cost), 0);
  }

  @Override
  void retain(Limit limit) {}
}
