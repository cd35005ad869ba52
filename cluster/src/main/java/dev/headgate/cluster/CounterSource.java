package dev.headgate.cluster;

import dev.headgate.engine.counter.Counters;
import io.vertx.core.Context;

/** Hands each event loop its way to the counters, wherever they live. */
public interface CounterSource {

  /** The result may be used only on the given context. */
  Counters countersFor(Context eventLoop);

  /** Likewise, for look-ups and resets, which may have to reach every node. */
  default Counters operatorCountersFor(Context eventLoop) {
    return countersFor(eventLoop);
  }
}
