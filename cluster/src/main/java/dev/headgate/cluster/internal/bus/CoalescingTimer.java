package dev.headgate.cluster.internal.bus;

import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs a task once, a while after it was asked for, however often that was. Unlike a periodic timer
 * it costs an idle node nothing. Thread-safe.
 */
public final class CoalescingTimer {
  private final Scheduler scheduler;
  private final long delayMillis;
  private final Runnable task;
  private final AtomicBoolean armed = new AtomicBoolean();

  public CoalescingTimer(Scheduler scheduler, long delayMillis, Runnable task) {
    this.scheduler = scheduler;
    this.delayMillis = delayMillis;
    this.task = task;
  }

  /** The task starts at least once after this call. */
  public void arm() {
    if (!armed.get() && armed.compareAndSet(false, true)) {
      scheduler.schedule(
          delayMillis,
          () -> {
            armed.set(false);
            task.run();
          });
    }
  }
}
