package dev.headgate.cluster.launch;

import dev.headgate.cluster.NodeClock;
import dev.headgate.cluster.settings.NodeSettings;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a node running in this process, and starts it afresh whenever its cluster asks for that.
 */
final class Supervisor {
  private static final Logger log = LoggerFactory.getLogger(Supervisor.class);

  private final NodeSettings settings;
  private @Nullable NodeRuntime current;
  private boolean stopping;

  Supervisor(NodeSettings settings) {
    this.settings = settings;
  }

  /** Returns only once {@link #stop} has been called. */
  void run() {
    NodeClock clock = new NodeClock();
    while (!isStopping()) {
      NodeRuntime node = NodeRuntime.open(settings, clock);
      if (take(node)) {
        node.start();
        log.warn("This node stops its roles and joins again: {}", node.awaitStartOver());
      }
      node.close();
    }
  }

  /** A node that is still joining holds nothing, so nobody waits for it. */
  synchronized void stop() {
    stopping = true;
    if (current != null) {
      current.close();
    }
  }

  private synchronized boolean take(NodeRuntime node) {
    current = node;
    return !stopping;
  }

  private synchronized boolean isStopping() {
    return stopping;
  }
}
