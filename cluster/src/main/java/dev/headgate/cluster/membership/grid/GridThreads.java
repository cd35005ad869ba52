package dev.headgate.cluster.membership.grid;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The threads that wait for Hazelcast. They are not Vert.x's workers, which a frozen member would
 * otherwise use up, and their queues are bounded.
 */
final class GridThreads implements AutoCloseable {
  private static final int THREADS = 8;
  private static final int MAX_WAITING_CALLS = 4_096;

  private final Vertx vertx;
  private final ExecutorService shared = pool("headgate-grid", THREADS);

  /** Hazelcast's locks belong to a thread, so one thread takes them all for the node. */
  private final ExecutorService lockHolder = pool("headgate-grid-locks", 1);

  GridThreads(Vertx vertx) {
    this.vertx = vertx;
  }

  <T> Future<T> call(Supplier<T> call) {
    return on(shared, call);
  }

  Future<Void> run(Runnable call) {
    return call(() -> {
          call.run();
          return true;
        })
        .mapEmpty();
  }

  <T> Future<T> callAsLockHolder(Supplier<T> call) {
    return on(lockHolder, call);
  }

  @Override
  public void close() {
    shared.shutdownNow();
    lockHolder.shutdownNow();
  }

  private <T> Future<T> on(ExecutorService pool, Supplier<T> call) {
    Context caller = vertx.getOrCreateContext();
    try {
      return Future.fromCompletionStage(CompletableFuture.supplyAsync(call, pool), caller);
    } catch (RejectedExecutionException full) {
      return Future.failedFuture("too many calls are waiting for the cluster");
    }
  }

  private static ExecutorService pool(String name, int threads) {
    return new ThreadPoolExecutor(
        threads,
        threads,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(MAX_WAITING_CALLS),
        work -> {
          Thread thread = new Thread(work, name);
          thread.setDaemon(true);
          return thread;
        });
  }
}
