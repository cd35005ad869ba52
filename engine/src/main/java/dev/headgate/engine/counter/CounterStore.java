package dev.headgate.engine.counter;

import dev.headgate.engine.counter.Counters.Outcome;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * The counters of one process. Thread-safe. Times are microseconds since the Unix epoch.
 *
 * <p>Each partition has its own lock, table and clock, so threads seldom meet, and growing,
 * sweeping or exporting holds up one partition only. A set of charges locks its partitions in
 * rising order. The only things that partitions share are the budgets of keys and of log memory.
 */
public final class CounterStore {

  private static final int TABLE_BYTES_PER_KEY = 48;
  private static final int LOG_BYTES_PER_KEY = 80;

  /** Lets every key of a small store keep a full log. */
  private static final long MIN_LOG_BYTES = 16 << 20;

  /** More than this would overflow a partition's arrays. */
  private static final long MAX_KEYS = 1L << 34;

  private static final int SWEEP_SLICE_KEYS = 8192;

  private final Partition[] partitions = new Partition[Partitions.COUNT];
  private final Budget keys;
  private final Evictor evictor;
  private final LogReclaimer reclaimer;
  private final LongAdder precisionLosses = new LongAdder();
  private int nextToSweep;

  public CounterStore(long maxKeys) {
    this(maxKeys, Math.max(MIN_LOG_BYTES, Math.min(maxKeys, MAX_KEYS) * LOG_BYTES_PER_KEY));
  }

  CounterStore(long maxKeys, long maxLogBytes) {
    if (maxKeys < 1) {
      throw new IllegalArgumentException("The cap on keys must be at least 1, not " + maxKeys);
    }
    keys = new Budget(Math.min(maxKeys, MAX_KEYS));
    Budget logWords = new Budget(maxLogBytes / Long.BYTES);
    Arrays.setAll(partitions, index -> new Partition(keys, logWords, precisionLosses));
    evictor = new Evictor(partitions, keys);
    reclaimer = new LogReclaimer(partitions, logWords);
  }

  /** The cap on keys under which a store stays within this much memory. */
  public static long keysThatFit(long bytes) {
    long withShareOfLogs = bytes / (TABLE_BYTES_PER_KEY + LOG_BYTES_PER_KEY);
    long withLeastLogs = (bytes - MIN_LOG_BYTES) / TABLE_BYTES_PER_KEY;
    long withFullLogs = bytes / (TABLE_BYTES_PER_KEY + 3L * Slab.MAX_BLOCK_WORDS * Long.BYTES);
    return Math.max(1, Math.max(withFullLogs, Math.min(withShareOfLogs, withLeastLogs)));
  }

  /** Answers every charge, then applies all of them (true) or none (false). */
  public boolean apply(List<Charge> charges, long nowMicros) {
    return apply(charges, nowMicros, false) == Outcome.PASSED;
  }

  /** Like {@link #apply}, but unavailable if a key lies in a closed partition. */
  public Outcome applyIfOpen(List<Charge> charges, long nowMicros) {
    return apply(charges, nowMicros, true);
  }

  /** Once this has closed a partition, an export holds all that {@link #applyIfOpen} let in. */
  public void setOpen(int partition, boolean open) {
    change(partition, p -> p.setOpen(open));
  }

  private Outcome apply(List<Charge> charges, long nowMicros, boolean onlyIfOpen) {
    reclaimer.reclaimIfLow(nowMicros);
    // Most sets are one charge on a key that is known, and need neither room nor a second pass.
    if (charges.size() == 1) {
      Charge charge = charges.get(0);
      Partition partition = partitionOf(charge);
      partition.lockAt(nowMicros);
      try {
        if (partition.isOpen() && Charging.applyToKnownKey(partition, charge)) {
          return charge.refuses() ? Outcome.REFUSED : Outcome.PASSED;
        }
      } finally {
        partition.unlock();
      }
    }
    return applyTogether(charges, nowMicros, onlyIfOpen);
  }

  private Outcome applyTogether(List<Charge> charges, long nowMicros, boolean onlyIfOpen) {
    boolean room = true;
    int reserved = 0;
    while (true) {
      int newKeys = 0;
      lock(charges, nowMicros);
      try {
        boolean passed = true;
        for (int i = 0; i < charges.size(); i++) {
          Charge charge = charges.get(i);
          Partition partition = partitionOf(charge);
          if (onlyIfOpen && !partition.isOpen()) {
            return Outcome.UNAVAILABLE;
          }
          if (Charging.judge(partition, charge)) {
            newKeys++;
            if (!room) {
              Charging.turnAway(charge);
            }
          }
          passed &= !charge.refuses();
        }
        int needed = passed && room ? newKeys : 0;
        if (needed <= reserved || keys.take(needed - reserved)) {
          reserved = Math.max(reserved, needed);
          reserved -= settle(charges, passed, needed);
          return passed ? Outcome.PASSED : Outcome.REFUSED;
        }
      } finally {
        keys.giveBack(reserved);
        unlock(charges);
      }
      // Each round reserves more than the last, so there is at most one for each charge.
      room = evictor.reserve(newKeys, nowMicros);
      reserved = room ? newKeys : 0;
    }
  }

  /** This store as a decision sees it. The listener is called before the charge returns. */
  public Counters at(LongSupplier clockMicros) {
    return new Counters() {
      @Override
      public void charge(List<Charge> charges, Listener listener) {
        chargeAt(clockMicros.getAsLong(), charges, listener);
      }

      @Override
      public void chargeAt(long nowMicros, List<Charge> charges, Listener listener) {
        listener.charged(apply(charges, nowMicros, false));
      }

      @Override
      public boolean isAtomic() {
        return true;
      }
    };
  }

  /**
   * Drops expired keys from the next slice of the store, in a time that suits an event loop.
   *
   * @return whether this call finished a pass over the whole store
   */
  public synchronized boolean sweep(long nowMicros) {
    int visited = 0;
    do {
      visited += locked(nextToSweep, nowMicros, Partition::sweep);
      nextToSweep = (nextToSweep + 1) % partitions.length;
    } while (nextToSweep != 0 && visited < SWEEP_SLICE_KEYS);
    return nextToSweep == 0;
  }

  /** The number of counters held. */
  public long size() {
    return keys.taken();
  }

  /** How many counters were dropped for room while they still counted something. */
  public long evictions() {
    return evictor.evictions();
  }

  /** How often a sliding window forgot when its requests came, for lack of memory. */
  public long precisionLosses() {
    return precisionLosses.sum();
  }

  /** A partition's counts, bar concurrency slots. It does not affect {@link #exportChanges}. */
  public byte[] export(int partition, long nowMicros) {
    return SnapshotCodec.encode(locked(partition, nowMicros, p -> Snapshot.ofAll(partition, p)));
  }

  /** Like {@link #export}, but only what changed since the last call, if anything did. */
  public Optional<byte[]> exportChanges(int partition, long nowMicros) {
    return locked(partition, nowMicros, p -> Snapshot.ofChanges(partition, p))
        .map(SnapshotCodec::encode);
  }

  /**
   * Takes in an export, aged by the wall clock since its stamp. For each key the higher count wins,
   * unless a later reset says otherwise, so exports may come twice and in any order.
   *
   * @throws DamagedSnapshotException before anything is changed
   */
  public void merge(byte[] export, long nowMicros) throws DamagedSnapshotException {
    Snapshot snapshot = SnapshotCodec.decode(export);
    merge(snapshot, nowMicros, nowMicros - snapshot.stampMicros(), false);
  }

  /** Takes in an export of known age, so that the clock of the node that made it plays no part. */
  public void merge(byte[] export, long nowMicros, long ageMicros) throws DamagedSnapshotException {
    merge(SnapshotCodec.decode(export), nowMicros, ageMicros, false);
  }

  /**
   * Follows one store's exports, in the order in which they were made: each key takes the exported
   * count, even a lower one. This does not count as a change for {@link #exportChanges}.
   *
   * @param whole whether the export is all of its partition, so that other keys go
   */
  public void mirror(byte[] export, boolean whole, long nowMicros, long ageMicros)
      throws DamagedSnapshotException {
    Snapshot snapshot = SnapshotCodec.decode(export);
    if (whole) {
      drop(snapshot.partition());
    }
    merge(snapshot, nowMicros, ageMicros, true);
  }

  private void merge(Snapshot snapshot, long nowMicros, long ageMicros, boolean mirrors) {
    new SnapshotMerge(
            snapshot, partitions[snapshot.partition()], keys, nowMicros, ageMicros, mirrors)
        .run(evictor, reclaimer);
  }

  /**
   * Says how far the time of day is ahead of the times given to this store. Only calendar windows
   * go by it. A new offset visits every key, so no event loop may call this.
   */
  public void setCalendarOffset(long micros) {
    for (int index = 0; index < partitions.length; index++) {
      change(index, partition -> partition.setCalendarOffset(micros));
    }
  }

  /** Forgets a partition's counts and resets. Concurrency slots stay until they are freed. */
  public void drop(int partition) {
    change(partition, Partition::clear);
  }

  private void change(int index, Consumer<Partition> action) {
    partitions[index].lock();
    try {
      action.accept(partitions[index]);
    } finally {
      partitions[index].unlock();
    }
  }

  /** Returns how many entries it added. */
  private int settle(List<Charge> charges, boolean passed, int mostNewKeys) {
    int added = 0;
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = charges.get(i);
      if (Charging.settle(partitionOf(charge), charge, passed, added < mostNewKeys)) {
        added++;
      }
    }
    return added;
  }

  private <T> T locked(int index, long nowMicros, Function<Partition, T> action) {
    partitions[index].lockAt(nowMicros);
    try {
      return action.apply(partitions[index]);
    } finally {
      partitions[index].unlock();
    }
  }

  private void lock(List<Charge> charges, long nowMicros) {
    for (int i = partitionAfter(-1, charges);
        i < partitions.length;
        i = partitionAfter(i, charges)) {
      partitions[i].lockAt(nowMicros);
    }
  }

  private void unlock(List<Charge> charges) {
    for (int i = partitionAfter(-1, charges);
        i < partitions.length;
        i = partitionAfter(i, charges)) {
      partitions[i].unlock();
    }
  }

  /** Sets are small, so searching them again costs less than a sorted copy would. */
  private static int partitionAfter(int previous, List<Charge> charges) {
    int next = Partitions.COUNT;
    for (int i = 0; i < charges.size(); i++) {
      int index = Partitions.of(charges.get(i).key());
      if (index > previous && index < next) {
        next = index;
      }
    }
    return next;
  }

  private Partition partitionOf(Charge charge) {
    return partitions[Partitions.of(charge.key())];
  }
}
