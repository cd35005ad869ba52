package dev.headgate.cluster.counting.store;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.internal.bus.CoalescingTimer;
import dev.headgate.cluster.internal.bus.Scheduler;
import dev.headgate.cluster.internal.bus.VertxLoop;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.internal.time.OffsetClock;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A store that is swept, measured and kept in the data directory. A verticle starts it, and its
 * timers end with that verticle.
 */
public final class KeptStore {
  private static final Logger log = LoggerFactory.getLogger(KeptStore.class);

  /** A crash may lose 10 s of counts; this leaves a slow disk most of that. */
  private static final int TICKS_PER_SAVE = 3;

  private static final long TICK_MILLIS = 1_000;
  private static final long EAGER_MILLIS = 150;

  private final Node node;
  private final String label;
  private final CounterStore store;
  private final Changes changes;
  private final Backlog unsaved;
  private final CounterFile file;
  private Future<?> saving = Future.succeededFuture();
  private volatile boolean eager;
  private volatile @Nullable CoalescingTimer eagerSaves;
  private volatile long clockOffsetMicros;
  private int ticks;

  private KeptStore(Node node, String label, String fileName, int heapShare) {
    this.node = node;
    this.label = label;
    store = new CounterStore(maxKeys(node, heapShare));
    changes = new Changes(store, node.clockMicros());
    unsaved = changes.newBacklog();
    followClock();
    file =
        new CounterFile(
            node.dataDirectory(),
            fileName,
            node.cluster().identity().keyHasher(),
            store,
            node.clockMicros());
  }

  public static KeptStore ofLimiter(Node node) {
    return new KeptStore(node, "limiter", "counters.bin", 4);
  }

  /** What a rules node in a cluster counts by itself. */
  public static KeptStore ofLocalCounts(Node node) {
    return new KeptStore(node, "local", "counters-local.bin", 8);
  }

  public CounterStore store() {
    return store;
  }

  public Changes changes() {
    return changes;
  }

  /** Succeeds once the store holds what was saved. */
  public Future<Void> start() {
    node.metrics().gauge("headgate_keys_held", "Counters in memory", store::size, "store", label);
    node.metrics()
        .counter(
            "headgate_evictions_total",
            "Live counters dropped for room",
            store::evictions,
            "store",
            label);
    node.metrics()
        .counter(
            "headgate_precision_losses_total",
            "Times that a sliding window lost precision for lack of memory",
            store::precisionLosses,
            "store",
            label);
    Sweeper sweeper = new Sweeper(node.vertx(), store, node.clockMicros());
    sweeper.startReporting();
    Scheduler loop = new VertxLoop(node.vertx().getOrCreateContext(), node.clockMicros());
    // Not awaited: the first policy may come from a role that starts later.
    node.policies().follow(active -> sweeper.every(active.policy().global().sweepInterval()));
    return blocking(file::load)
        .onSuccess(
            loaded -> {
              node.vertx().setPeriodic(TICK_MILLIS, id -> tick());
              eagerSaves = new CoalescingTimer(loop, EAGER_MILLIS, this::saveIfEager);
              saveEagerly(eager);
            });
  }

  public Future<Void> save() {
    return blocking(
        () -> {
          followClock();
          changes.collect();
          file.save(unsaved);
        });
  }

  /** Whether to save several times a second, as a limiter does while no other holds a copy. */
  public void saveEagerly(boolean eager) {
    this.eager = eager;
    CoalescingTimer timer = eagerSaves;
    if (eager && timer != null) {
      timer.arm();
    }
  }

  private void saveIfEager() {
    if (eager) {
      saveUnlessBusy();
      requireNonNull(eagerSaves).arm();
    }
  }

  private void tick() {
    boolean clockWasSet = OffsetClock.offsetOf(node.clockMicros()) != clockOffsetMicros;
    if (++ticks >= TICKS_PER_SAVE || clockWasSet) {
      saveUnlessBusy();
    }
  }

  private void saveUnlessBusy() {
    if (saving.isComplete()) {
      ticks = 0;
      saving = save();
    }
  }

  private void followClock() {
    long offsetMicros = OffsetClock.offsetOf(node.clockMicros());
    if (offsetMicros != clockOffsetMicros) {
      clockOffsetMicros = offsetMicros;
      store.setCalendarOffset(offsetMicros);
    }
  }

  private Future<Void> blocking(Runnable work) {
    return node.vertx()
        .executeBlocking(
            () -> {
              work.run();
              return null;
            },
            false);
  }

  private static long maxKeys(Node node, int heapShare) {
    long heapBytes = Runtime.getRuntime().maxMemory();
    long keys =
        node.settings()
            .get(Settings.MAX_KEYS)
            .map(Long::valueOf)
            .orElse(CounterStore.keysThatFit(heapBytes / heapShare));
    if (keys > CounterStore.keysThatFit(heapBytes)) {
      log.warn(
          "{} keys may not fit a heap of {} MB; lower --max-keys or raise -Xmx",
          keys,
          heapBytes >> 20);
    }
    return keys;
  }
}
