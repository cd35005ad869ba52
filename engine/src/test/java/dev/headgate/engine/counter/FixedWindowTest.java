package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.HOUR;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Limit.Alignment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FixedWindowTest {
  private final Rig rig = new Rig();

  @Test
  void aWindowRunsFromTheFirstRequestAndRefusalsDoNotProlongIt() {
    Limit limit = Rig.limit(Algorithm.FIXED_WINDOW, 3, MINUTE);
    rig.now += 17 * SECOND;
    rig.take(limit);
    rig.now += MINUTE - 1;
    assertThat(rig.passes(limit, 9)).isEqualTo(2);
    rig.now++;
    assertThat(rig.passes(limit, 9)).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          CALENDAR       | 1   | 2026-03-04T10:59:58Z | 2026-03-04T11:00:00Z
          CALENDAR       | 24  | 2026-03-04T00:00:00Z | 2026-03-05T00:00:00Z
          CALENDAR       | 168 | 2026-03-04T10:00:00Z | 2026-03-09T00:00:00Z
          CALENDAR_MONTH | 720 | 2026-01-01T00:00:00Z | 2026-02-01T00:00:00Z
          CALENDAR_MONTH | 720 | 2026-02-01T00:00:00Z | 2026-03-01T00:00:00Z
          CALENDAR_MONTH | 720 | 2028-02-28T12:00:00Z | 2028-03-01T00:00:00Z
          CALENDAR_MONTH | 720 | 2026-12-31T23:59:59Z | 2027-01-01T00:00:00Z
          """)
  void aCalendarWindowEndsOnItsBoundary(Alignment alignment, long hours, String first, String end) {
    Limit limit = Rig.calendar(3, hours * HOUR, alignment);
    rig.now = Rig.micros(first);
    rig.passes(limit, 3);
    assertThat(rig.take(limit).waitMicros()).isEqualTo(Rig.micros(end) - rig.now);
    rig.now = Rig.micros(end) - 1;
    rig.sweep();
    assertThat(rig.passes(limit, 9)).isZero();
    rig.now++;
    assertThat(rig.passes(limit, 9)).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"60", "-60", "839"})
  void aCalendarWindowFollowsTheOffsetToItsBoundary(long minutes) {
    Limit daily = Rig.calendar(3, 24 * HOUR, Alignment.CALENDAR);
    rig.passes(daily, 3);
    rig.store.setCalendarOffset(minutes * MINUTE);
    rig.now = Rig.micros("2026-03-05T00:00:00Z") - minutes * MINUTE - 1;
    rig.sweep();
    assertThat(rig.passes(daily, 9)).isZero();
    rig.now++;
    assertThat(rig.passes(daily, 9)).isEqualTo(3);
    assertThat(rig.take(daily).waitMicros()).isEqualTo(24 * HOUR);
  }

  @Test
  void anOffsetPastTheBoundaryEndsOnlyCalendarWindows() {
    Limit calendar = Rig.calendar(3, HOUR, Alignment.CALENDAR);
    Limit plain = Rig.limit(Algorithm.FIXED_WINDOW, 3, HOUR);
    rig.passes(1, calendar, 3);
    rig.passes(2, plain, 3);
    rig.store.setCalendarOffset(HOUR);
    assertThat(rig.passes(1, calendar, 9)).isEqualTo(3);
    assertThat(rig.passes(2, plain, 9)).isZero();
  }

  @Test
  void anOffsetThatGoesBackAndForthOpensNoWindow() {
    Limit limit = Rig.calendar(3, HOUR, Alignment.CALENDAR);
    rig.passes(limit, 3);
    for (long offset : new long[] {-2 * HOUR, 0, -HOUR, 0}) {
      rig.store.setCalendarOffset(offset);
      assertThat(rig.take(limit).waitMicros()).isEqualTo(HOUR);
    }
  }

  @ParameterizedTest
  @CsvSource({"300, 3000", "0, 500", "10000, 15000", "19000, 3000", "300, 19999"})
  void aStepBackOfLessThanAPeriodGivesNoSecondAllowance(long intoMillis, long backMillis) {
    Limit limit = Rig.calendar(5, 20 * SECOND, Alignment.CALENDAR);
    long end = rig.now + 20 * SECOND + backMillis * 1000;
    rig.now += intoMillis * 1000;
    rig.passes(limit, 5);

    rig.store.setCalendarOffset(-backMillis * 1000);

    for (; rig.now < end; rig.now += SECOND / 10) {
      rig.sweep();
      assertThat(rig.take(limit).waitMicros()).isEqualTo(end - rig.now);
    }
    rig.now = end;
    assertThat(rig.passes(limit, 9)).isEqualTo(5);
  }

  @Test
  void aStepBackIntoTheMonthBeforeGivesNoSecondAllowance() {
    Limit limit = Rig.calendar(5, 720 * HOUR, Alignment.CALENDAR_MONTH);
    rig.now = Rig.micros("2026-03-01T00:10:00Z");
    rig.passes(limit, 5);

    rig.store.setCalendarOffset(-HOUR);

    rig.now = Rig.micros("2026-04-01T01:00:00Z") - 1;
    assertThat(rig.passes(limit, 9)).isZero();
    rig.now++;
    assertThat(rig.passes(limit, 9)).isEqualTo(5);
  }

  @Test
  void settingTheClockBackOverABoundaryOpensNoWindow() {
    Limit limit = Rig.calendar(3, HOUR, Alignment.CALENDAR);
    rig.passes(limit, 3);
    rig.now -= MINUTE;
    assertThat(rig.passes(limit, 9)).isZero();
    rig.now += 2 * MINUTE;
    assertThat(rig.passes(limit, 9)).isZero();
  }
}
