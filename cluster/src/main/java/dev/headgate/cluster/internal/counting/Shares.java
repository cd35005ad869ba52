package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.internal.heap.HeapShare;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A node's {@link Share}s. A key without one is simply counted exactly. Thread-safe. */
final class Shares {
  private static final int MAX_SHARES = HeapShare.items(64, 220, 100_000);

  private final Map<CountId, Share> byCount = new ConcurrentHashMap<>();
  private final LongSupplier clockMicros;
  private final Runnable onNewShare;

  Shares(LongSupplier clockMicros, Runnable onNewShare) {
    this.onNewShare = onNewShare;
    this.clockMicros = clockMicros;
  }

  @Nullable Share of(Charge charge) {
    return byCount.get(CountId.of(charge));
  }

  /** Learns from an owner's answer how much of a count is left. */
  void hear(Charge answered, long askedMicros) {
    Share share = of(answered);
    if (share != null) {
      share.hear(answered, askedMicros, clockMicros.getAsLong());
    } else if (byCount.size() < MAX_SHARES) {
      byCount.putIfAbsent(CountId.of(answered), new Share(answered, clockMicros.getAsLong()));
      onNewShare.run();
    }
  }

  boolean isEmpty() {
    return byCount.isEmpty();
  }

  void forget(Charge reset) {
    byCount.remove(CountId.of(reset));
  }

  Future<Void> handIn(Share share, Router router) {
    Promise<Void> confirmed = Promise.promise();
    long askedMicros = clockMicros.getAsLong();
    Charge payment = share.takeUnsent();
    router.charge(
        List.of(payment),
        outcome -> {
          share.confirm(payment, askedMicros, clockMicros.getAsLong());
          confirmed.complete();
        });
    return confirmed.future();
  }

  /**
   * Drops the idle shares, and gives those with counts that have waited so long. It visits them
   * all.
   */
  List<Share> sweep(Duration unsentFor, @Nullable Duration purgeAge) {
    long now = clockMicros.getAsLong();
    long maxAge = purgeAge == null ? Long.MAX_VALUE : TimeUnit.MICROSECONDS.convert(purgeAge);
    long dueSince = now - TimeUnit.MICROSECONDS.convert(unsentFor);
    byCount.values().removeIf(share -> share.retireIfIdle(now, maxAge));
    return byCount.values().stream().filter(share -> share.hasUnsentSince(dueSince)).toList();
  }
}
