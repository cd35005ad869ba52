package dev.headgate.cluster.launch;

import java.util.concurrent.CountDownLatch;
import org.slf4j.LoggerFactory;

/** Makes SIGTERM and Ctrl-C the normal end of a command that serves: tidy up, then exit with 0. */
public final class StopSignal {

  private StopSignal() {}

  /**
   * Runs {@code start}, then waits for the signal and runs {@code stop}. It returns only by
   * throwing what {@code start} threw, also after {@code stop}.
   */
  public static void serve(Runnable start, Runnable stop) throws InterruptedException {
    Thread hook = new Thread(() -> stopAndHalt(stop), "headgate-stop");
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      start.run();
      new CountDownLatch(1).await();
    } finally {
      if (withdraw(hook)) {
        stop.run();
      } else {
        hook.join(); // The signal cut the start short, which is no failure to report.
      }
    }
  }

  private static boolean withdraw(Thread hook) {
    try {
      return Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyStopping) {
      return false;
    }
  }

  private static void stopAndHalt(Runnable stop) {
    LoggerFactory.getLogger(StopSignal.class).info("Stopping once the requests in flight are done");
    stop.run();
    Logging.finish();
    Runtime.getRuntime().halt(0); // The JVM's own code would be 128 plus the signal.
  }
}
