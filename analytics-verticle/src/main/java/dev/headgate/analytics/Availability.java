package dev.headgate.analytics;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether the store takes events. While it does not, it lacks the latest, so its answers would be
 * too low. It is used on one context.
 */
final class Availability {
  private static final Logger log = LoggerFactory.getLogger(Availability.class);

  /** Longer than a sender waits before it tries again. */
  private static final Duration QUIET = Duration.ofSeconds(3);

  private @Nullable String problem;
  private long failedNanos;

  /** Gives the failure to answer with. Only the first of an outage is logged. */
  Unanswerable failed(String reason) {
    if (problem == null) {
      log.warn("The event store is unavailable, so events are held back: {}", reason);
    }
    problem = reason;
    failedNanos = System.nanoTime();
    return refusal();
  }

  void recovered() {
    if (problem != null) {
      log.info("The event store is available again");
    }
    problem = null;
  }

  boolean isAvailable() {
    return problem == null;
  }

  /** Whether no sender tries any more, so that only a trial write can end the outage. */
  boolean needsTrial() {
    return problem != null && System.nanoTime() - failedNanos > QUIET.toNanos();
  }

  Unanswerable refusal() {
    return new Unanswerable("the event store is unavailable: " + problem);
  }
}
