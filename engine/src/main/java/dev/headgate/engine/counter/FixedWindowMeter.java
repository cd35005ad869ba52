package dev.headgate.engine.counter;

import java.time.LocalDate;

/**
 * Counts from a window's first request, which is the entry's time, to the window's end.
 *
 * <p>A calendar window lasts while its first request lies in the present period, and in any case
 * for as long as it had left when it opened. The two differ only after the wall clock was set, or
 * when the entry comes from a node whose clock differs: neither then ends the window early.
 */
final class FixedWindowMeter extends Meter {

  private static final long DAY_MICROS = 86_400_000_000L;
  private static final long WEEK_MICROS = 7 * DAY_MICROS;
  private static final long LONGEST_MONTH_MICROS = 31 * DAY_MICROS;
  private static final long FIRST_MONDAY_MICROS = 4 * DAY_MICROS;

  // The month last asked about, in days since the epoch: working it out allocates.
  private long monthStartDay;
  private long monthEndDay;

  FixedWindowMeter(Entry entry, SteadyClock clock) {
    super(entry, clock);
  }

  @Override
  long used(Limit limit) {
    return microsLeft(limit) > 0 ? entry.count() : 0;
  }

  @Override
  long microsUntil(long target, Limit limit) {
    return microsLeft(limit);
  }

  @Override
  void spend(long cost, Limit limit) {
    long used = used(limit);
    if (used == 0) {
      entry.setTime(clock.now());
      entry.setLifeMicros(0);
    }
    entry.setAmount(used + cost, 0);
    retain(limit);
  }

  @Override
  void refund(long cost, long ageMicros, Limit limit) {
    if (ageMicros <= ageMicros()) {
      entry.setAmount(Math.max(0, entry.count() - cost), 0);
    }
  }

  @Override
  void retain(Limit limit) {
    liveAtLeast(ageMicros() + microsLeft(limit));
  }

  private long microsLeft(Limit limit) {
    long window = windowMicros(limit);
    return switch (limit.alignment()) {
      case FIRST_REQUEST -> window - ageMicros();
      case CALENDAR -> {
        long origin = window % WEEK_MICROS == 0 ? FIRST_MONDAY_MICROS : 0;
        yield microsLeft(Math.floorMod(clock.wall() - origin, window), window, window);
      }
      case CALENDAR_MONTH -> microsLeftOfMonth();
    };
  }

  private long microsLeftOfMonth() {
    long day = Math.floorDiv(clock.wall(), DAY_MICROS);
    if (day < monthStartDay || day >= monthEndDay) {
      LocalDate first = LocalDate.ofEpochDay(day).withDayOfMonth(1);
      monthStartDay = first.toEpochDay();
      monthEndDay = monthStartDay + first.lengthOfMonth();
    }
    return microsLeft(
        clock.wall() - monthStartDay * DAY_MICROS,
        (monthEndDay - monthStartDay) * DAY_MICROS,
        LONGEST_MONTH_MICROS);
  }

  private long microsLeft(long intoPeriod, long period, long longestPeriod) {
    long asOpened = Math.min(entry.lifeMicros(), longestPeriod) - ageMicros();
    return ageMicros() <= intoPeriod ? Math.max(asOpened, period - intoPeriod) : asOpened;
  }
}
