package dev.headgate.engine.counter;

import java.time.LocalDate;

/**
 * Counts from a window's first request, which is the entry's time, to the window's end.
 *
 * <p>A calendar window lasts while its first request lies in the present period, and in any case
 * for as long as it had left when it opened. The two differ only after the wall clock was set, or
 * when the entry comes from a node whose clock differs: neither then ends the window early.
 *
 * <p>The entry's extra is 0 unless the window is a calendar one. Then it is 1, plus the
 * milliseconds by which its life was lengthened because the calendar was set back.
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
    long setBackMicros = used == 0 ? 0 : setBackMicros();
    if (used == 0) {
      entry.setTime(clock.now());
      entry.setLifeMicros(0);
    }
    boolean calendar = limit.alignment() != Limit.Alignment.FIRST_REQUEST;
    entry.setAmount(used + cost, calendar ? extraFor(setBackMicros) : 0);
    retain(limit);
  }

  @Override
  void refund(long cost, long ageMicros, Limit limit) {
    if (ageMicros <= ageMicros()) {
      entry.setAmount(Math.max(0, entry.count() - cost), entry.extra());
    }
  }

  @Override
  void retain(Limit limit) {
    liveAtLeast(ageMicros() + microsLeft(limit));
  }

  /**
   * Keeps a calendar window's end at its time of day. A step forward first undoes earlier steps
   * back, so that setting the clock back and forth gains nothing.
   */
  void followCalendar(long stepMicros) {
    if (entry.extra() == 0) {
      return;
    }
    long before = setBackMicros();
    long behindMicros = before - stepMicros;
    entry.setAmount(entry.count(), extraFor(Math.max(0, behindMicros)));
    entry.setLifeMicros(Math.max(0, entry.lifeMicros() - before) + setBackMicros());
    entry.setTime(entry.time() + Math.min(0, behindMicros));
  }

  private long setBackMicros() {
    return Math.max(0, entry.extra() - 1) * 1000;
  }

  /** The cap is 49 days, which is longer than a month. */
  private static long extraFor(long setBackMicros) {
    return Math.min(1 + setBackMicros / 1000, Entry.MAX_COUNT);
  }

  private long microsLeft(Limit limit) {
    long window = windowMicros(limit);
    return switch (limit.alignment()) {
      case FIRST_REQUEST -> window - ageMicros();
      case CALENDAR -> {
        long origin = window % WEEK_MICROS == 0 ? FIRST_MONDAY_MICROS : 0;
        yield microsLeft(Math.floorMod(clock.calendar() - origin, window), window, window);
      }
      case CALENDAR_MONTH -> microsLeftOfMonth();
    };
  }

  private long microsLeftOfMonth() {
    long day = Math.floorDiv(clock.calendar(), DAY_MICROS);
    if (day < monthStartDay || day >= monthEndDay) {
      LocalDate first = LocalDate.ofEpochDay(day).withDayOfMonth(1);
      monthStartDay = first.toEpochDay();
      monthEndDay = monthStartDay + first.lengthOfMonth();
    }
    return microsLeft(
        clock.calendar() - monthStartDay * DAY_MICROS,
        (monthEndDay - monthStartDay) * DAY_MICROS,
        LONGEST_MONTH_MICROS);
  }

  private long microsLeft(long intoPeriod, long period, long longestPeriod) {
    // After a step of less than a period, the time as opened would end within the window's period.
    long ageByCalendar = ageMicros() - (setBackMicros() < longestPeriod ? setBackMicros() : 0);
    long asOpened = Math.min(entry.lifeMicros() - setBackMicros(), longestPeriod) - ageByCalendar;
    return ageByCalendar <= intoPeriod ? Math.max(asOpened, period - intoPeriod) : asOpened;
  }
}
