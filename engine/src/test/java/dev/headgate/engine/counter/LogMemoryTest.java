package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.HOUR;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sliding windows in a store that has 80 bytes a key for their logs, as a large one does. */
class LogMemoryTest {
  private static final int KEYS = 10_000;
  private static final long[] CROWD = LongStream.range(0, KEYS).toArray();

  private final Rig rig = new Rig(new CounterStore(2 * KEYS, 80 * KEYS));
  private final long start = rig.now;

  @ParameterizedTest
  @CsvSource({"5, 5, 1", "10, 6, 1", "300, 40, 1", "1000000000, 40, 1000000"})
  void shortLogsAndLogsFarBelowTheirLimitLoseNothing(long events, int hits, long cost) {
    hit(rig, CROWD, hourly(events), hits, cost);

    rig.now = start + HOUR;
    long used = (hits - 1) * cost;
    for (long key : CROWD) {
      assertThat(used(key, hourly(events))).isBetween(used, used + events / 21);
    }
    assertThat(rig.store.precisionLosses()).isZero();
  }

  @Test
  void keysThatAreRefusedOrNearTheirLimitLoseLast() {
    Limit limit = hourly(30);
    long[] others = LongStream.range(-500, 0).toArray();
    hit(rig, others, limit, 28, 1);
    LongStream.range(-250, 0).forEach(key -> rig.charge(key, limit, 3, Mode.TAKE));

    hit(rig, CROWD, limit, 20, 1);

    assertThat(rig.store.precisionLosses()).isPositive();
    rig.now = start + HOUR;
    assertThat(LongStream.of(others).map(key -> used(key, limit))).containsOnly(27L);
  }

  @Test
  void refusedKeysOutlastThoseThatHaveOnlySpentTheirLimit() {
    Limit limit = hourly(20);
    long[] refused = LongStream.range(-500, 0).toArray();
    hit(rig, refused, limit, 21, 1);

    hit(rig, CROWD, limit, 20, 1);

    rig.now = start + HOUR;
    assertThat(LongStream.of(refused).map(key -> used(key, limit))).containsOnly(19L);
  }

  @Test
  void aKeyThatLostPrecisionIsStillRefusedUntilItsFirstRequestLeaves() {
    hit(rig, CROWD, hourly(20), 20, 1);

    assertThat(rig.store.precisionLosses()).isPositive();
    rig.now = start + HOUR - 1;
    assertThat(LongStream.of(CROWD).map(key -> rig.passes(key, hourly(20), 1)).sum()).isZero();
  }

  @Test
  void onePartitionGetsTheMemoryThatExpiredRunsHoldInOthers() {
    hit(rig, CROWD, hourly(10), 7, 1);
    rig.now = start + HOUR + 5 * MINUTE;
    long[] neighbours =
        LongStream.iterate(-1, key -> key - 1)
            .filter(key -> Partitions.of(key) == 0)
            .limit(1000)
            .toArray();

    long first = rig.now;
    hit(rig, neighbours, hourly(30), 30, 1);

    assertThat(rig.store.precisionLosses()).isZero();
    rig.now = first + HOUR;
    assertThat(LongStream.of(neighbours).map(key -> used(key, hourly(30)))).containsOnly(29L);
  }

  @ParameterizedTest
  @CsvSource({"30, false", "30, true", "1000, false", "1000, true"})
  void logsFromALargerStoreAreCutDownInTheSameWay(long events, boolean mirrored)
      throws DamagedSnapshotException {
    Rig from = new Rig();
    hit(from, CROWD, hourly(events), 20, 1);
    rig.now = from.now;

    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      byte[] export = from.store.export(partition, from.now);
      if (mirrored) {
        rig.store.mirror(export, true, rig.now, 0);
      } else {
        rig.store.merge(export, rig.now);
      }
    }

    assertThat(rig.store.precisionLosses() > 0).isEqualTo(events == 30);
    assertThat(LongStream.of(CROWD).map(key -> used(key, hourly(events)))).containsOnly(20L);
    rig.now = start + HOUR + 9 * MINUTE;
    for (long key : CROWD) {
      assertThat(used(key, hourly(events))).isLessThanOrEqualTo(10 + events / 21);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 2_000, 40_000})
  void withAnyMemoryNothingIsRefusedBelow95PercentAndNoSpanPassesTwiceTheLimit(long bytes) {
    record Hit(long time, long cost) {}
    long[] limits = {5, 10, 32, 100, 1000, 1_000_000_000};
    Rig small = new Rig(new CounterStore(KEYS, bytes));
    List<Deque<Hit>> passed = Stream.<Deque<Hit>>generate(ArrayDeque::new).limit(1000).toList();
    Random random = new Random(bytes);
    int refusals = 0;
    for (int request = 0; request < 100_000; request++, small.now += random.nextInt(2000)) {
      int key = random.nextInt(1 + random.nextInt(passed.size()));
      long events = limits[key % limits.length];
      long cost = 1 + random.nextLong(1 + events / 20);
      Limit limit = Rig.limit(Algorithm.SLIDING_WINDOW, events, 20 * SECOND);
      Deque<Hit> hits = passed.get(key);
      hits.removeIf(hit -> small.now - hit.time() >= limit.windowMicros());
      long wanted = cost + hits.stream().mapToLong(Hit::cost).sum();
      if (small.charge(key, limit, cost, Mode.TAKE).over()) {
        refusals++;
        assertThat(wanted).isGreaterThan(events <= 32 ? events : events * 95 / 100);
      } else {
        hits.add(new Hit(small.now, cost));
        assertThat(wanted).isLessThanOrEqualTo(2 * events);
      }
    }
    assertThat(refusals).isPositive();
    assertThat(small.store.precisionLosses()).isPositive();
  }

  @Test
  void aJournalTakesItsMemoryFromTheLogsAndGivesItBack() {
    Budget words = new Budget(10_000);
    Journal journal = new Journal(words);

    LongStream.range(1, 1000).forEach(id -> journal.noteReset(id, new Reset(id, 0, SECOND)));
    assertThat(words.left()).isBetween(7_000L, 8_000L);

    journal.sweep(SECOND);
    assertThat(words.left()).isEqualTo(10_000);
  }

  /** Each key makes a request a minute. */
  private static void hit(Rig rig, long[] keys, Limit limit, int hits, long cost) {
    for (int hit = 0; hit < hits; hit++, rig.now += MINUTE) {
      for (long key : keys) {
        rig.charge(key, limit, cost, Mode.TAKE);
      }
    }
  }

  private long used(long key, Limit limit) {
    return rig.charge(key, limit, 1, Mode.PEEK).used();
  }

  private static Limit hourly(long events) {
    return Rig.limit(Algorithm.SLIDING_WINDOW, events, HOUR);
  }
}
