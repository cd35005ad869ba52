package dev.headgate.cluster.internal.bus;

import java.util.concurrent.Executor;

/** A clock, and tasks that run one at a time. Any thread may call it. */
public interface Scheduler extends Executor {
  /** The node's clock, which never steps. */
  long nowMicros();

  void schedule(long delayMillis, Runnable task);
}
