package dev.headgate.cluster.net;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Limit;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Limits failed sign-ins, on the engine's counters. They are this node's own, so the limit holds
 * whatever state the cluster is in.
 *
 * <p>Only a token that the address has not tried before is a guess. Too many guesses lock the
 * address out, even with the right token, or the answer would still tell a guesser which one was
 * right. One stale token, sent again and again by a forgotten script, is slowed down by itself and
 * does not lock out the operator on the same machine.
 */
final class SignInLimit {
  private static final Limit GUESSES = perMinute(10);
  private static final Limit REPEATS = perMinute(30);
  private static final int MAX_KEYS = 10_000;

  private final CounterStore counters = new CounterStore(MAX_KEYS);
  private final KeyHasher hasher = KeyHasher.random();
  private final LongSupplier clockMicros;

  SignInLimit(LongSupplier clockMicros) {
    this.clockMicros = clockMicros;
  }

  /** How long this client must wait before this token is even looked at; 0 if not at all. */
  long waitMicros(String client, String token) {
    List<Charge> charges = List.of(guess(client, Mode.CHECK), repeat(client, token, Mode.CHECK));
    counters.apply(charges, clockMicros.getAsLong());
    return charges.stream().filter(Charge::over).mapToLong(Charge::waitMicros).max().orElse(0);
  }

  void failed(String client, String token) {
    Charge repeat = repeat(client, token, Mode.TAKE);
    counters.apply(List.of(repeat), clockMicros.getAsLong());
    if (repeat.used() <= 1) {
      counters.apply(List.of(guess(client, Mode.TAKE)), clockMicros.getAsLong());
    }
  }

  private Charge guess(String client, Mode mode) {
    return new Charge(hasher.hash("guesses"), hasher.hash(client), GUESSES, 1, mode);
  }

  private Charge repeat(String client, String token, Mode mode) {
    return new Charge(hasher.hash("repeats"), hasher.hash(client + " " + token), REPEATS, 1, mode);
  }

  private static Limit perMinute(long events) {
    long window = TimeUnit.MINUTES.toMicros(1);
    return new Limit(
        Algorithm.SLIDING_WINDOW, events, window, events, 0, Limit.Alignment.FIRST_REQUEST);
  }
}
