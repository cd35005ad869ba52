package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.policy.Global;
import dev.headgate.engine.policy.Global.OnLimiterFailure;
import dev.headgate.engine.request.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What a policy made of one request. Not thread-safe. */
public final class Decision {
  private final CompiledPolicy policy;
  private final Request request;
  private final Counters counters;
  private final long nowMillis;
  private final List<Hit> hits;
  private final @Nullable Hit refusedBy;
  private final boolean failedClosed;
  private final long retryAfterSeconds;
  private boolean released;

  Decision(
      CompiledPolicy policy,
      Request request,
      Counters counters,
      long nowMillis,
      List<Hit> hits,
      Outcome outcome) {
    this.policy = policy;
    this.request = request;
    this.counters = counters;
    this.nowMillis = nowMillis;
    this.hits = hits;
    Global global = policy.policy().global();
    this.refusedBy = outcome == Outcome.REFUSED ? firstRefusal(hits) : null;
    this.failedClosed =
        outcome == Outcome.UNAVAILABLE
            && global.distribution().onFailure() == OnLimiterFailure.CLOSED;
    this.retryAfterSeconds =
        failedClosed ? 1 : refusedBy == null ? 0 : retryAfter(hits, global.jitter());
  }

  public Request request() {
    return request;
  }

  public boolean allowed() {
    return refusedBy == null && !failedClosed;
  }

  /**
   * The rule that decided a refusal; null if there was none, or if the counters were out of reach.
   */
  public @Nullable Hit refusedBy() {
    return refusedBy;
  }

  /**
   * The rules that had a say, in their order. A rule is there once for each key that it counted.
   */
  public List<Hit> hits() {
    return hits;
  }

  /** The status of the refusal, or 200. */
  public int status() {
    if (refusedBy == null) {
      return failedClosed ? 503 : 200;
    }
    if (refusedBy.cause() == Hit.Cause.TOO_MANY_KEYS) {
      return 400;
    }
    int own = refusedBy.rule().reply().status();
    return own != 0 ? own : refusedBy.action() == Action.DENY ? 429 : 403;
  }

  /** How long a refused client must wait; 0 if waiting will not help. */
  public long retryAfterSeconds() {
    return retryAfterSeconds;
  }

  /** How long an allowed request must be held back before it goes on. */
  public long delayMicros() {
    long longest = 0;
    for (Hit hit : hits) {
      Charge charge = hit.charge();
      if (charge != null && hit.action().refuses() && !charge.over()) {
        longest = Math.max(longest, charge.waitMicros());
      }
    }
    return longest;
  }

  /** Gives each header that the client is owed to the sink, once. */
  public void writeHeaders(BiConsumer<String, String> sink) {
    LimitHeaders.write(this, nowMillis, sink);
    if (!allowed()) {
      RefusalHeaders.write(this, policy.policy().global().corsOrigins(), sink);
    }
  }

  /** The answer to a request that is not {@link #allowed}. */
  public Refusal refusal(String requestId) {
    return Refusals.of(this, requestId);
  }

  /** Frees the request's concurrency slots. Call it when the exchange ends, however it does. */
  public void release() {
    if (released || !allowed()) {
      return;
    }
    released = true;
    List<Charge> slots = null;
    for (Hit hit : hits) {
      Charge charge = hit.charge();
      if (charge != null
          && charge.limit().algorithm() == Algorithm.CONCURRENCY
          && ChargeSet.spends(charge)
          && !charge.over()) {
        slots = slots == null ? new ArrayList<>(2) : slots;
        slots.add(ChargeSet.inMode(charge, Charge.Mode.REFUND));
      }
    }
    if (slots != null) {
      counters.charge(slots, outcome -> {});
    }
  }

  private static @Nullable Hit firstRefusal(List<Hit> hits) {
    for (Hit hit : hits) {
      if (hit.refuses()) {
        return hit;
      }
    }
    return null;
  }

  private static long retryAfter(List<Hit> hits, double jitter) {
    long seconds = 0;
    for (Hit hit : hits) {
      Charge charge = hit.charge();
      if (charge != null && hit.refuses()) {
        seconds = Math.max(seconds, Math.max(1, LimitHeaders.ceilSeconds(charge.waitMicros())));
      }
    }
    return jitter == 0
        ? seconds
        : seconds + ThreadLocalRandom.current().nextLong((long) (seconds * jitter) + 1);
  }
}
