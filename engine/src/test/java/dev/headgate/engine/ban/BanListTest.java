package dev.headgate.engine.ban;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.internal.time.OffsetClock;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BanListTest implements OffsetClock {
  private static final long HOUR_MILLIS = 3_600_000;
  private static final Duration LENGTH = Duration.ofMinutes(15);

  private final BanList list = new BanList(ban -> {}, this);
  private long offsetMillis;

  @Override
  public long getAsLong() {
    return 1_800_000_000_000_000L;
  }

  @Override
  public long offsetMicros(long nowMicros) {
    return offsetMillis * 1000;
  }

  @ParameterizedTest
  @ValueSource(longs = {HOUR_MILLIS, -HOUR_MILLIS})
  void onlyABanImposedHereForADurationMovesWithTheClock(long step) {
    Ban dated = ban(2);
    Ban foreign = ban(3);
    list.impose(ban(1));
    list.imposeUntilDate(dated);
    list.merge(foreign);

    offsetMillis = step;

    Ban moved = list.find(ban(1).subject(), now());
    assertThat(moved.untilMillis()).isEqualTo(now() + LENGTH.toMillis());
    assertThat(moved.retryAtMillis()).isEqualTo(moved.untilMillis());
    assertThat(list.entries()).containsExactlyInAnyOrder(moved, dated, foreign);
    assertThat(list.timed()).containsExactly(moved);
  }

  @ParameterizedTest
  @ValueSource(longs = {HOUR_MILLIS, -HOUR_MILLIS})
  void aMovedBanReplacesTheOldVersionEverywhereAndMovesOnce(long step) {
    BanList other = new BanList(ban -> {}, this);
    Ban first = ban(1);
    list.impose(first);
    other.merge(first);

    offsetMillis = step;
    assertThat(list.merge(first)).isFalse();
    list.entries().forEach(other::merge);
    other.entries().forEach(list::merge);

    assertThat(other.entries()).isEqualTo(list.timed());
    assertThat(other.entries().get(0).untilMillis()).isEqualTo(first.untilMillis() + step);
  }

  @Test
  void aLiftMadeElsewhereBeatsTheMovedBan() {
    BanList other = new BanList(ban -> {});
    list.impose(ban(1));
    other.merge(ban(1));
    other.lift(ban(1).subject(), now());

    offsetMillis = HOUR_MILLIS;
    other.entries().forEach(list::merge);

    assertThat(list.inForce(now())).isEmpty();
  }

  @Test
  void aSweepAfterAStepForwardKeepsTheBanUntilItsNewEnd() {
    list.impose(ban(1));
    offsetMillis = HOUR_MILLIS;

    list.sweep(now() + LENGTH.toMillis() - 1);
    assertThat(list.entries()).hasSize(1);
    list.sweep(now() + LENGTH.toMillis());
    assertThat(list.entries()).isEmpty();
  }

  private long now() {
    return OffsetClock.wallMicros(this) / 1000;
  }

  private Ban ban(long key) {
    return Ban.of(new Ban.Subject(0, key), "", null, Ban.Origin.OPERATOR, "", now(), LENGTH);
  }
}
