package dev.headgate.cluster.membership;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.Supplier;

/** Waits for a lock by asking again, so that waiting occupies no thread. */
public final class Locks {
  private static final long RETRY_MILLIS = 20;

  private Locks() {}

  public static Future<Boolean> retry(
      Vertx vertx, Duration wait, Supplier<Future<Boolean>> attempt) {
    return until(vertx, System.nanoTime() + wait.toNanos(), attempt);
  }

  private static Future<Boolean> until(
      Vertx vertx, long deadlineNanos, Supplier<Future<Boolean>> attempt) {
    return attempt
        .get()
        .compose(
            taken ->
                taken || System.nanoTime() - deadlineNanos >= 0
                    ? Future.succeededFuture(taken)
                    : vertx
                        .timer(RETRY_MILLIS)
                        .compose(due -> until(vertx, deadlineNanos, attempt)));
  }
}
