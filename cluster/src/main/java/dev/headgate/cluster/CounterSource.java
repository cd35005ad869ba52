package dev.headgate.cluster;

import dev.headgate.engine.counter.Counters;
import io.vertx.core.Context;

/** Hands each event loop its way to the counters, wherever they live. */
public interface CounterSource {

  /** The result may be used only on the given context. */
  Counters countersFor(Context eventLoop);
}
