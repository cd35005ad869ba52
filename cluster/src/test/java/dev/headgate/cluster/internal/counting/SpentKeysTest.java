package dev.headgate.cluster.internal.counting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.counting.wire.Standing;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Limit;
import io.vertx.core.buffer.Buffer;
import java.util.BitSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SpentKeysTest {
  private static final long SECOND = 1_000_000;
  private static final Limit TEN_AN_HOUR = perHour(10);

  private final SpentKeys limiters = new SpentKeys(10_000);
  private final SpentKeys copy = new SpentKeys(10_000);

  @Test
  void aKeyIsSpentUntilItsRetryTimeAndOnlyUnderItsLimit() {
    limiters.add(over(1, 60), 0);
    assertThat(limiters.waitMicros(take(1), 1, 45 * SECOND)).isEqualTo(15 * SECOND);
    assertThat(limiters.waitMicros(take(1), 1, 60 * SECOND)).isZero();
    assertThat(limiters.waitMicros(new Charge(1, 1, perHour(11), 1, Mode.TAKE), 1, 0)).isZero();
  }

  @Test
  void aHeavyRefusalSaysLessOfLighterCosts() {
    Charge heavy = take(1).again(5, Mode.PEEK);
    heavy.answer(true, 8, 2, 10 * SECOND, 50 * SECOND);
    limiters.add(heavy, 0);
    assertThat(LongStream.of(2, 3, 5, 6).map(cost -> limiters.waitMicros(heavy, cost, 0) / SECOND))
        .containsExactly(0L, 10L, 50L, 50L);
  }

  @Test
  void aFullTableKeepsTheLongestWaits() {
    SpentKeys small = new SpentKeys(2);
    LongStream.of(30, 10, 40, 20).forEach(seconds -> small.add(over(seconds, seconds), 0));
    assertThat(LongStream.of(10, 20, 30, 40).filter(key -> small.has(take(key))))
        .containsExactly(30L, 40L);
    assertThat(small.dropped()).isEqualTo(2);
  }

  @Test
  void aNodeReadsThemAllPageByPageWhateverItsClockSays() {
    LongStream.range(0, 2_500).forEach(key -> limiters.add(over(key, 60), 0));
    int pages = 1;
    long ahead = 1_000 * SECOND;
    for (Probe.Page page = read(0, 10 * SECOND, ahead, ahead); page.more(); pages++) {
      page = read(page.cursor(), 10 * SECOND, ahead, ahead);
    }
    assertThat(pages).isEqualTo(3);
    assertThat(copy.size()).isEqualTo(2_500);
    assertThat(copy.waitMicros(take(2_499), 1, ahead)).isEqualTo(50 * SECOND);
  }

  @Test
  void aRefusalThatWasSlowOnItsWayDoesNotUndoALaterReset() {
    limiters.add(over(1, 60), SECOND);
    copy.retract(take(1), 2 * SECOND);
    read(0, SECOND, SECOND, 3 * SECOND);
    assertThat(copy.has(take(1))).isFalse();

    limiters.add(over(1, 60), 4 * SECOND);
    read(0, 4 * SECOND, 4 * SECOND, 4 * SECOND);
    assertThat(copy.has(take(1))).isTrue();
  }

  @Test
  void aRetractionLastsAsLongAsTheRefusalThatItEnds() {
    limiters.add(over(1, 10_000), 0);
    read(0, 0, 0, 0);
    limiters.retract(take(1), SECOND);
    long late = 9_000 * SECOND;
    limiters.expire(late, 10);
    read(0, late, late, late);
    assertThat(copy.has(take(1))).isFalse();
  }

  @Test
  void aLimiterPassesOnOthersEntriesOnlyWhenAskedForAll() {
    limiters.put(new SpentKey(over(1, 60), 0), "another", 0);
    assertThat(limiters.page(0, false).keys()).isEmpty();
    assertThat(limiters.page(0, true).keys()).hasSize(1);
  }

  @Test
  void theFirstReleaseGetsTheReplyThatItKnows() {
    limiters.add(over(1, 60), 0);
    Standing standing = new Standing(3, BitSet.valueOf(new long[] {5}));
    assertThat(Probe.reply(Buffer.buffer(), standing, limiters, 0)).isEqualTo(standing.encode());
  }

  private Probe.Page read(long cursor, long limitersMicros, long askedMicros, long nowMicros) {
    Buffer reply = Probe.reply(Probe.ask(cursor, false), Standing.none(), limiters, limitersMicros);
    Probe.Page page = Probe.read(reply, askedMicros, nowMicros).page();
    page.keys().forEach(key -> copy.put(key, "limiter", nowMicros));
    return page;
  }

  private static Limit perHour(long events) {
    return new Limit(
        Algorithm.SLIDING_WINDOW, events, 3_600 * SECOND, events, 0, Limit.Alignment.FIRST_REQUEST);
  }

  private static Charge take(long key) {
    return new Charge(1, key, TEN_AN_HOUR, 1, Mode.TAKE);
  }

  private static Charge over(long key, long waitSeconds) {
    Charge charge = take(key);
    charge.answer(true, 10, 0, waitSeconds * SECOND, waitSeconds * SECOND);
    return charge;
  }
}
