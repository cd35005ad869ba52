package dev.headgate.engine.counter;

import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Limit.Alignment;
import java.time.Instant;
import java.util.List;

/** A store on a fake clock. */
final class Rig {

  static final long SECOND = 1_000_000;
  static final long MINUTE = 60 * SECOND;
  static final long HOUR = 60 * MINUTE;
  static final long DAY = 24 * HOUR;
  static final long COUNTER = 7;
  static final long KEY = 42;
  static final int PARTITION = Partitions.of(KEY);

  final CounterStore store;
  long now = micros("2026-03-04T10:00:00Z");

  Rig() {
    this(new CounterStore(1_000_000));
  }

  Rig(CounterStore store) {
    this.store = store;
  }

  static long micros(String instant) {
    return Instant.parse(instant).toEpochMilli() * 1000;
  }

  static Limit limit(Algorithm algorithm, long events, long windowMicros) {
    long window = algorithm == Algorithm.CONCURRENCY ? 0 : windowMicros;
    return new Limit(algorithm, events, window, events, 0, Alignment.FIRST_REQUEST);
  }

  static Limit bucket(long events, long windowMicros, long burst, long maxDelayMicros) {
    return new Limit(
        Algorithm.TOKEN_BUCKET,
        events,
        windowMicros,
        burst,
        maxDelayMicros,
        Alignment.FIRST_REQUEST);
  }

  static Limit calendar(long events, long windowMicros, Alignment alignment) {
    return new Limit(Algorithm.FIXED_WINDOW, events, windowMicros, events, 0, alignment);
  }

  boolean apply(Charge... charges) {
    return store.apply(List.of(charges), now);
  }

  Charge charge(long key, Limit limit, long cost, Mode mode) {
    Charge charge = new Charge(COUNTER, key, limit, cost, mode);
    apply(charge);
    return charge;
  }

  Charge charge(Limit limit, long cost, Mode mode) {
    return charge(KEY, limit, cost, mode);
  }

  Charge take(Limit limit) {
    return charge(limit, 1, Mode.TAKE);
  }

  long used(Limit limit) {
    return charge(limit, 1, Mode.PEEK).used();
  }

  /** How many of so many requests pass. */
  int passes(long key, Limit limit, int requests) {
    int passed = 0;
    for (int i = 0; i < requests; i++) {
      passed += charge(key, limit, 1, Mode.TAKE).over() ? 0 : 1;
    }
    return passed;
  }

  int passes(Limit limit, int requests) {
    return passes(KEY, limit, requests);
  }

  /** Sweeps the whole store, and returns the number of slices. */
  int sweep() {
    int slices = 1;
    while (!store.sweep(now)) {
      slices++;
    }
    return slices;
  }

  byte[] export() {
    return store.export(PARTITION, now);
  }
}
