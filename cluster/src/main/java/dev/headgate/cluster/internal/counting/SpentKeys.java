package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.internal.heap.HeapShare;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The keys that are over their limit anywhere in the cluster. Every node has a copy, so that they
 * stay refused when their counts cannot be reached, or are lost. When the table is full the
 * shortest waits go.
 *
 * <p>Each limiter numbers its entries, and the other nodes read on from the last number they saw.
 * Of two limiters' entries for a key the later one stands. Thread-safe, and reads take no lock.
 */
public final class SpentKeys {
  private static final int MAX_KEYS = HeapShare.items(128, 280, 100_000);
  private static final int PAGE_ENTRIES = 1_024;
  private static final String THIS_NODE = "";

  private record Entry(SpentKey key, String source, long number) {}

  private final int capacity;
  private final Map<CountId, Entry> byId = new ConcurrentHashMap<>();
  private final NavigableMap<Long, Entry> byNumber = new TreeMap<>();
  private final NavigableSet<Entry> byEnd =
      new TreeSet<>(
          Comparator.<Entry>comparingLong(entry -> entry.key().endMicros())
              .thenComparingLong(Entry::number));
  private long numbered;
  private volatile long dropped;

  public SpentKeys() {
    this(MAX_KEYS);
  }

  SpentKeys(int capacity) {
    this.capacity = capacity;
  }

  /** Notes what this node's limiter has answered: a charge that is over. */
  public void add(Charge over, long nowMicros) {
    put(new SpentKey(over, nowMicros), THIS_NODE, nowMicros);
  }

  public void retract(Charge charge, long nowMicros) {
    put(
        SpentKey.retraction(charge, nowMicros, charge.limit().windowMicros()),
        THIS_NODE,
        nowMicros);
  }

  /** Whether the key is noted as over some limit. */
  public boolean has(Charge charge) {
    SpentKey spent = find(charge);
    return spent != null && spent.answer().over();
  }

  /** For how much longer the cost is known not to fit; 0 or less if it may. */
  public long waitMicros(Charge charge, long cost, long nowMicros) {
    SpentKey spent = find(charge);
    return spent == null ? 0 : spent.waitMicros(charge.limit(), cost, nowMicros);
  }

  /** Drops some of the entries whose time is over. At midnight that may be all of them. */
  synchronized void expire(long nowMicros, int atMost) {
    for (int left = atMost;
        left > 0 && !byEnd.isEmpty() && byEnd.first().key().endMicros() <= nowMicros;
        left--) {
      remove(byEnd.first());
    }
  }

  @Nullable SpentKey find(Charge charge) {
    Entry entry = byId.isEmpty() ? null : byId.get(CountId.of(charge));
    return entry == null ? null : entry.key();
  }

  int size() {
    return byId.size();
  }

  /** How many entries were dropped for room. */
  long dropped() {
    return dropped;
  }

  /** The next entries after a cursor: those that this node made, or all. */
  synchronized Probe.Page page(long cursor, boolean all) {
    List<SpentKey> keys = new ArrayList<>();
    int visited = 0;
    for (Entry entry : byNumber.tailMap(cursor, false).values()) {
      if (++visited > PAGE_ENTRIES) {
        return new Probe.Page(keys, entry.number() - 1, true);
      }
      if (all || entry.source().equals(THIS_NODE)) {
        keys.add(entry.key());
      }
    }
    return new Probe.Page(keys, numbered, false);
  }

  synchronized void put(SpentKey key, String source, long nowMicros) {
    Entry known = byId.get(key.id());
    if (known != null) {
      // Times from other nodes are only as good as a round trip, but each node's come in order.
      boolean inOrder = source.equals(THIS_NODE) || source.equals(known.source());
      if (!inOrder && known.key().atMicros() >= key.atMicros()) {
        return;
      }
      byNumber.remove(known.number());
      byEnd.remove(known);
    }
    Entry entry = new Entry(known == null ? key : key.replacing(known.key()), source, ++numbered);
    byId.put(key.id(), entry);
    byNumber.put(entry.number(), entry);
    byEnd.add(entry);
    expire(nowMicros, 2);
    if (byEnd.size() > capacity) {
      remove(byEnd.first());
      dropped = dropped + 1;
    }
  }

  private void remove(Entry entry) {
    byId.remove(entry.key().id());
    byNumber.remove(entry.number());
    byEnd.remove(entry);
  }
}
