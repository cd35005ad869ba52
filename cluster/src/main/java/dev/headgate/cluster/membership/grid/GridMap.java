package dev.headgate.cluster.membership.grid;

import com.hazelcast.map.IMap;
import dev.headgate.cluster.membership.Locks;
import dev.headgate.cluster.membership.SharedMap;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A Hazelcast map of sealed values. One that does not open counts as absent. */
final class GridMap implements SharedMap {
  private final Vertx vertx;
  private final Grid grid;
  private final String name;
  private final GridThreads threads;
  private final Set<String> held = ConcurrentHashMap.newKeySet();

  GridMap(Vertx vertx, Grid grid, String name, GridThreads threads) {
    this.vertx = vertx;
    this.grid = grid;
    this.name = name;
    this.threads = threads;
  }

  @Override
  public Future<Optional<byte[]>> get(String key) {
    return threads.call(() -> open(key, values().get(key)));
  }

  @Override
  public Future<Void> put(String key, byte[] value) {
    return threads.run(() -> values().set(key, seal(key, value)));
  }

  @Override
  public Future<Void> remove(String key) {
    return threads.run(() -> values().delete(key));
  }

  @Override
  public Future<Boolean> compareAndSet(String key, byte @Nullable [] expected, byte[] value) {
    return threads.call(
        () -> {
          byte[] stored = values().get(key);
          if (!Arrays.equals(expected, open(key, stored).orElse(null))) {
            return false;
          }
          return stored == null
              ? values().putIfAbsent(key, seal(key, value)) == null
              : values().replace(key, stored, seal(key, value));
        });
  }

  @Override
  public Future<Set<String>> keys() {
    return threads.call(() -> Set.copyOf(values().keySet()));
  }

  @Override
  public Future<Boolean> tryLock(String lock, Duration wait) {
    return Locks.retry(
        vertx,
        wait,
        () ->
            threads.callAsLockHolder(
                () -> !held.contains(lock) && locks().tryLock(lock) && held.add(lock)));
  }

  @Override
  public Future<Void> unlock(String lock) {
    return threads.callAsLockHolder(() -> release(lock)).mapEmpty();
  }

  void forgetLocks() {
    held.clear();
  }

  /** Hazelcast counts how often a lock was taken, and a call that failed may have taken it too. */
  private boolean release(String lock) {
    held.remove(lock);
    try {
      do {
        locks().unlock(lock);
      } while (locks().isLocked(lock));
      return true;
    } catch (IllegalMonitorStateException anothers) {
      return false;
    }
  }

  private IMap<String, byte[]> values() {
    return grid.map(name);
  }

  private IMap<String, byte[]> locks() {
    return grid.map(name + "#locks");
  }

  private byte[] seal(String key, byte[] value) {
    return grid.seal().close(place(key), value);
  }

  private Optional<byte[]> open(String key, byte @Nullable [] stored) {
    return stored == null ? Optional.empty() : grid.seal().open(place(key), stored);
  }

  private String place(String key) {
    return name + '\0' + key;
  }
}
