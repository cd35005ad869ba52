package dev.headgate.cluster.internal.counting;

import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the operator of one limiter's silences. An overloaded limiter falls silent several times a
 * second, so silences that follow closely on each other make one pair of lines.
 */
final class SilenceLog {
  private static final Logger log = LoggerFactory.getLogger(SilenceLog.class);
  private static final Duration CALM = Duration.ofSeconds(10);

  private final String name;
  private boolean troubled;
  private long lastSilentMicros;

  SilenceLog(String name) {
    this.name = name;
  }

  void silent(long nowMicros) {
    if (!troubled) {
      log.warn(
          "Limiter {} does not answer; until it does, on_limiter_failure applies to its keys",
          name);
    }
    troubled = true;
    lastSilentMicros = nowMicros;
  }

  void answered(long nowMicros) {
    if (troubled && nowMicros - lastSilentMicros >= CALM.toMillis() * 1_000) {
      troubled = false;
      log.info("Limiter {} has answered in time for {} s", name, CALM.toSeconds());
    }
  }
}
