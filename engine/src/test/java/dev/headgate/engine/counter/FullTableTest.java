package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.COUNTER;
import static dev.headgate.engine.counter.Rig.HOUR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A full table has room for every new key, unless it holds only concurrency slots. */
class FullTableTest {
  private static final int THREADS = 4;
  private static final int REQUESTS = 25_000;
  private static final Limit LIMIT = Rig.limit(Algorithm.SLIDING_WINDOW, 5, HOUR);
  private static final Limit SLOTS = Rig.limit(Algorithm.CONCURRENCY, 1, 0);

  @ParameterizedTest
  @CsvSource({"1000, 1", "1000, 3", "8, 2"})
  void threadsThatCompeteForRoomAllGetIt(int cap, int keysPerRequest) throws Exception {
    Rig rig = new Rig(new CounterStore(cap));

    assertThat(sumOf(floods(rig, keysPerRequest))).as("refusals").isZero();

    assertThat(rig.store.size()).isEqualTo(cap);
    assertThat(rig.store.evictions()).isEqualTo((long) THREADS * REQUESTS * keysPerRequest - cap);
  }

  @Test
  void aMergeThatCompetesForRoomSkipsNoEntry() throws Exception {
    Rig from = new Rig();
    IntStream.range(0, REQUESTS).forEach(key -> from.passes(-1 - key, LIMIT, 1));
    Rig rig = new Rig(new CounterStore(1000));
    List<Callable<Integer>> work = floods(rig, 1);
    work.add(
        () -> {
          for (int partition = 0; partition < Partitions.COUNT; partition++) {
            rig.store.merge(from.store.export(partition, from.now), rig.now);
          }
          return 0;
        });

    int refused = sumOf(work);

    assertThat(rig.store.size() + rig.store.evictions() + refused)
        .isEqualTo((THREADS + 1) * REQUESTS);
  }

  /** Each thread can come to hold some of the places that another lacks. */
  @Test
  void threadsThatEachNeedAllTheRoomThatSlotsLeaveTakeTurns() throws Exception {
    Rig rig = new Rig(new CounterStore(103));
    IntStream.rangeClosed(1, 100).forEach(key -> rig.passes(-key, SLOTS, 1));

    assertThat(sumOf(floods(rig, 3, 2_000))).as("refusals").isZero();
    assertThat(sumOf(floods(rig, 4, 200))).as("refusals").isEqualTo(THREADS * 200);

    assertThat(IntStream.rangeClosed(1, 100).map(key -> rig.passes(-key, SLOTS, 1)).sum()).isZero();
  }

  @Test
  void floodsOnSeveralThreadsFreeNoKeyThatIsSpentOrRefused() throws Exception {
    Rig rig = new Rig(new CounterStore(5_000));
    IntStream.rangeClosed(1, 500).forEach(key -> rig.passes(-key, LIMIT, 5 + key % 2));

    assertThat(sumOf(floods(rig, 1))).as("refusals").isZero();

    assertThat(rig.store.size()).isEqualTo(5_000);
    assertThat(IntStream.rangeClosed(1, 500).map(key -> rig.passes(-key, LIMIT, 1)).sum()).isZero();
  }

  @Test
  void aThreadThatIsHeldUpInOnePartitionHoldsUpNoOther() throws Exception {
    Budget keys = new Budget(200);
    Partition[] partitions = new Partition[Partitions.COUNT];
    Arrays.setAll(partitions, index -> new Partition(keys, new Budget(0), new LongAdder()));
    keys.take(200);
    new Random(1)
        .longs(200, 1, Long.MAX_VALUE)
        .forEach(id -> partitions[1].insert(id, Meter.FIXED_WINDOW));
    Evictor evictor = new Evictor(partitions, keys);
    FutureTask<Boolean> first = new FutureTask<>(() -> evictor.reserve(1, HOUR));
    Thread heldUp = new Thread(first);

    partitions[0].lock();
    try {
      heldUp.start();
      while (heldUp.isAlive() && heldUp.getState() != Thread.State.WAITING) {
        Thread.onSpinWait();
      }
      assertThat(
              CompletableFuture.supplyAsync(() -> evictor.reserve(1, HOUR))
                  .get(30, TimeUnit.SECONDS))
          .isTrue();
      assertThat(first).isNotDone();
    } finally {
      partitions[0].unlock();
    }
    assertThat(first.get(30, TimeUnit.SECONDS)).isTrue();
  }

  @Test
  void oneCounterAmongThousandsOfSlotsIsFound() {
    Rig rig = new Rig(new CounterStore(20_000));
    IntStream.range(1, 20_000).forEach(key -> rig.passes(key, SLOTS, 1));

    assertThat(IntStream.range(0, 100).map(key -> rig.passes(-key, LIMIT, 1)).sum()).isEqualTo(100);

    assertThat(rig.passes(0, SLOTS, 1)).isOne();
    assertThat(rig.passes(-100, LIMIT, 1)).isZero();
    assertThat(rig.store.size()).isEqualTo(20_000);
  }

  /** Or a limiter whose keys move to other partitions would keep the memory for both. */
  @Test
  void aPartitionThatLosesKeysToOthersGivesItsMemoryBack() {
    Partition partition = new Partition(new Budget(5000), new Budget(0), new LongAdder());
    Table table = partition.table();
    long[] ids = new Random(1).longs(5000, 1, Long.MAX_VALUE).toArray();
    LongStream.of(ids).forEach(id -> partition.insert(id, Meter.FIXED_WINDOW));

    for (int i = 1000; i < ids.length; i++) {
      table.find(ids[i]);
      partition.evict();
    }

    assertThat(table.find(LongStream.of(ids).limit(1000).max().orElseThrow())).isTrue();
    assertThat(table.entry().offset() * Long.BYTES).isLessThan(1000 * 50);
  }

  /** Each sends requests with new keys, and returns how many were refused. */
  private static List<Callable<Integer>> floods(Rig rig, int keysPerRequest) {
    return floods(rig, keysPerRequest, REQUESTS);
  }

  private static List<Callable<Integer>> floods(Rig rig, int keysPerRequest, int requests) {
    List<Callable<Integer>> floods = new ArrayList<>();
    for (int thread = 0; thread < THREADS; thread++) {
      long firstKey = (long) thread << 32;
      floods.add(
          () -> {
            int refused = 0;
            long key = firstKey;
            for (int request = 0; request < requests; request++) {
              Charge[] charges = new Charge[keysPerRequest];
              for (int i = 0; i < charges.length; i++) {
                charges[i] = new Charge(COUNTER, key++, LIMIT, 1, Mode.TAKE);
              }
              refused += rig.apply(charges) ? 0 : 1;
            }
            return refused;
          });
    }
    return floods;
  }

  private static int sumOf(List<Callable<Integer>> work) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(work.size());
    try {
      int sum = 0;
      for (Future<Integer> result : threads.invokeAll(work, 120, TimeUnit.SECONDS)) {
        sum += result.get();
      }
      return sum;
    } finally {
      threads.shutdownNow();
    }
  }
}
