package dev.headgate.engine.decision;

import dev.headgate.engine.ban.BanList;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.internal.time.OffsetClock;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * All that decisions remember, and the clock that they go by. Used from one thread, like its
 * counters.
 *
 * @param clockMicros steady Unix time; counters in this process go by the same clock
 */
public record Ledger(Counters counters, BanList bans, Alerts alerts, LongSupplier clockMicros) {

  /** Hears of clients that an operator should look at. */
  @FunctionalInterface
  public interface Alerts {
    Alerts NONE = (client, level) -> {};

    /** An account, or an anonymous client's address, has risen to a high level of suspicion. */
    void suspicious(String client, int level);
  }

  /** Counters alone: nobody else hears of the bans that it imposes. */
  public static Ledger of(Counters counters, LongSupplier clockMicros) {
    return new Ledger(counters, new BanList(ban -> {}, clockMicros), Alerts.NONE, clockMicros);
  }

  /** The time of day, which follows the wall clock when that is set. */
  public long nowMillis() {
    return wallMillisAt(nowMicros());
  }

  long wallMillisAt(long steadyMicros) {
    return OffsetClock.toWall(clockMicros, steadyMicros) / 1000;
  }

  /** The time to measure durations with. */
  long nowMicros() {
    return clockMicros.getAsLong();
  }

  /** For charges whose outcome changes nothing for the request at hand. */
  void post(List<Charge> charges) {
    counters.charge(charges, outcome -> {});
  }
}
