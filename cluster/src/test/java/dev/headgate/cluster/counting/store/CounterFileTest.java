package dev.headgate.cluster.counting.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.internal.time.OffsetClock;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CounterFileTest {
  private static final long DAY_MICROS = 86_400_000_000L;
  private static final Limit DAILY =
      new Limit(Algorithm.SLIDING_WINDOW, 1000, DAY_MICROS, 1000, 0, Limit.Alignment.FIRST_REQUEST);

  private final AtomicLong now = new AtomicLong(20_000 * DAY_MICROS);
  private final OffsetClock clock =
      new OffsetClock() {
        @Override
        public long getAsLong() {
          return now.get();
        }

        @Override
        public long offsetMicros(long nowMicros) {
          return offsetMicros;
        }
      };
  private long offsetMicros;
  private KeyHasher hasher = new KeyHasher(1, 2);
  @TempDir Path folder;
  private Path path;
  private DataDirectory directory;
  private CounterStore store;
  private Changes changes;
  private Backlog backlog;
  private CounterFile file;

  @BeforeEach
  void open() {
    directory = DataDirectory.open(folder);
    path = directory.resolve("counters.bin");
    restart();
  }

  @AfterEach
  void close() {
    directory.close();
  }

  @Test
  void spendsRefundsAndResetsAreAllReadBack() {
    LongStream.range(0, 4).forEach(key -> charge(key, 5, Mode.TAKE));
    save();
    charge(0, 1, Mode.TAKE);
    charge(1, 2, Mode.REFUND);
    charge(2, 5, Mode.REFUND);
    charge(3, 0, Mode.RESET);
    save();
    restart();
    assertThat(LongStream.range(0, 4).map(this::used)).containsExactly(6L, 3L, 0L, 0L);
  }

  @Test
  void countsAgeOnDisk() {
    charge(1, 5, Mode.TAKE);
    save();
    now.addAndGet(DAY_MICROS);
    restart();
    assertThat(store.size()).isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {2 * DAY_MICROS, -2 * DAY_MICROS})
  void countsSavedBeforeAndAfterTheClockIsSetKeepTheirAge(long step) {
    charge(1, 5, Mode.TAKE);
    save();
    offsetMicros = step;
    save();
    charge(2, 5, Mode.TAKE);
    save();
    restart();
    assertThat(List.of(used(1), used(2))).containsOnly(5L);

    now.addAndGet(step + DAY_MICROS / 2);
    offsetMicros = 0;
    restart();
    assertThat(List.of(used(1), used(2))).containsOnly(5L);
    now.addAndGet(DAY_MICROS / 2);
    assertThat(List.of(used(1), used(2))).containsOnly(0L);
  }

  @Test
  void theLogDoesNotOutgrowTheCounts() throws IOException {
    for (int round = 0; round < 60; round++) {
      LongStream.range(0, 1000).forEach(key -> charge(key, 1, Mode.TAKE));
      save();
    }
    assertThat(Files.size(path)).isLessThan(2 << 20);
    restart();
    assertThat(LongStream.range(0, 1000).map(this::used)).containsOnly(60L);
  }

  @Test
  void aWriteCutOffByACrashLosesOnlyItself() throws IOException {
    charge(1, 5, Mode.TAKE);
    save();
    charge(1, 1, Mode.TAKE);
    save();
    Files.write(path, Arrays.copyOf(Files.readAllBytes(path), (int) Files.size(path) - 3));
    restart();
    charge(1, 10, Mode.TAKE);
    save();
    restart();
    assertThat(used(1)).isEqualTo(15);
    assertThat(setAside()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 11, 35, 50, 9000})
  void aDamagedFileIsSetAsideAndWhatCameBeforeTheDamageIsKept(int offset) throws IOException {
    LongStream.range(0, 1000).forEach(key -> charge(key, 1, Mode.TAKE));
    save();
    byte[] damaged = Files.readAllBytes(path);
    damaged[offset] ^= 0x40;
    Files.write(path, damaged);
    restart();
    restart();
    assertThat(setAside())
        .singleElement()
        .satisfies(aside -> assertThat(aside).hasBinaryContent(damaged));
    assertThat(store.size() > 0).isEqualTo(offset > 1000);
  }

  @Test
  void countsUnderAnotherHashKeyAreSetAside() throws IOException {
    charge(1, 5, Mode.TAKE);
    save();
    hasher = new KeyHasher(3, 4);
    restart();
    assertThat(store.size()).isZero();
    assertThat(setAside()).hasSize(1);
  }

  @Test
  void aNewerFormatStopsTheStartAndIsLeftAlone() throws IOException {
    charge(1, 5, Mode.TAKE);
    save();
    byte[] newer = Files.readAllBytes(path);
    ByteBuffer.wrap(newer).putInt(8, 2);
    CRC32C crc = new CRC32C();
    crc.update(newer, 0, 20);
    ByteBuffer.wrap(newer).putInt(20, (int) crc.getValue());
    Files.write(path, newer);
    assertThatThrownBy(this::restart)
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("newer Headgate (format 2)");
    assertThat(path).hasBinaryContent(newer);
  }

  @Test
  void aFailedSaveIsMadeUpFor() throws IOException {
    charge(1, 5, Mode.TAKE);
    Path obstacle = Files.createDirectories(path.resolve("obstacle"));
    save();
    Files.delete(obstacle);
    Files.delete(path);
    save();
    restart();
    assertThat(used(1)).isEqualTo(5);
  }

  @Test
  @ExtendWith(VertxExtension.class)
  void aSweepFreesOnlyWhatExpiredHoweverOftenThePolicyIsDeployed(Vertx vertx) {
    LongStream.range(0, 1000).forEach(key -> charge(key, 1, Mode.TAKE));
    now.addAndGet(2 * DAY_MICROS);
    charge(-1, 1, Mode.TAKE);

    Sweeper sweeper = new Sweeper(vertx, store, now::get);
    vertx.setPeriodic(5, deploy -> sweeper.every(Duration.ofMillis(200)));

    await().atMost(Duration.ofSeconds(30)).until(() -> store.size() == 1);
    assertThat(used(-1)).isEqualTo(1);
  }

  private void restart() {
    store = new CounterStore(100_000);
    changes = new Changes(store, now::get);
    backlog = changes.newBacklog();
    file = new CounterFile(directory, "counters.bin", hasher, store, clock);
    file.load();
  }

  private void save() {
    changes.collect();
    file.save(backlog);
  }

  private long used(long key) {
    return charge(key, 1, Mode.PEEK).used();
  }

  private Charge charge(long key, long cost, Mode mode) {
    Charge charge = new Charge(1, key, DAILY, cost, mode);
    store.apply(List.of(charge), now.addAndGet(1000));
    return charge;
  }

  private List<Path> setAside() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(found -> found.toString().contains(".damaged-")).toList();
    }
  }
}
