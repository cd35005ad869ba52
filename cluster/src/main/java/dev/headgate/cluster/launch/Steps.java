package dev.headgate.cluster.launch;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Waits for the steps of stopping a node. */
final class Steps {
  private static final Logger log = LoggerFactory.getLogger(Steps.class);

  /** What each step may take beyond the time given to requests in flight. */
  static final Duration MARGIN = Duration.ofSeconds(3);

  private Steps() {}

  /** A step that fails or hangs must not keep the later ones from their turn. */
  static void finish(Future<Void> step, Duration limit) {
    try {
      step.toCompletionStage().toCompletableFuture().get(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      log.warn("A part of the node did not stop cleanly: {}", e.toString());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
