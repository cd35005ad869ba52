package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Limit;

/**
 * An owner's word that a key is over its limit for a while, or that it no longer is.
 *
 * @param answer over, or else a retraction, which is kept for as long as its wait says
 * @param atMicros when the owner said so, by this node's clock
 */
record SpentKey(Charge answer, long atMicros) {
  static SpentKey retraction(Charge charge, long atMicros, long lifeMicros) {
    Charge answer = charge.again(0, Mode.PEEK);
    answer.answer(false, 0, 0, 0, lifeMicros);
    return new SpentKey(answer, atMicros);
  }

  /** A node that reads late must find a retraction for as long as the refusal would last. */
  SpentKey replacing(SpentKey earlier) {
    return answer.over() || endMicros() >= earlier.endMicros()
        ? this
        : retraction(answer, atMicros, earlier.endMicros() - atMicros);
  }

  CountId id() {
    return CountId.of(answer);
  }

  long endMicros() {
    return atMicros + answer.waitMicros();
  }

  /** For how much longer the cost surely does not fit; 0 or less if it may. */
  long waitMicros(Limit limit, long cost, long nowMicros) {
    if (!answer.over() || cost <= answer.remaining() || !limit.equals(answer.limit())) {
      return 0;
    }
    if (cost >= answer.cost()) {
      return endMicros() - nowMicros;
    }
    // A smaller cost waits at least until something frees up, unless the bucket lets it queue.
    return limit.maxDelayMicros() > 0 ? 0 : atMicros + answer.resetMicros() - nowMicros;
  }

  /** Replaces the answer of an owner that knows of less than was spent. */
  void correct(Charge look, long nowMicros) {
    Charge least = look.again(Math.max(1, look.cost()), Mode.PEEK);
    if (look.used() < answer.used() && answerIfOver(least, nowMicros)) {
      boolean over = look.cost() > 0;
      look.answer(
          over,
          least.used(),
          least.remaining(),
          least.resetMicros(),
          over ? least.waitMicros() : 0);
    }
  }

  /** Answers the charge as over, if it surely is. */
  boolean answerIfOver(Charge charge, long nowMicros) {
    long wait = waitMicros(charge.limit(), charge.cost(), nowMicros);
    if (wait > 0) {
      long reset = Math.max(0, atMicros + answer.resetMicros() - nowMicros);
      charge.answer(true, answer.used(), answer.remaining(), reset, wait);
    }
    return wait > 0;
  }
}
