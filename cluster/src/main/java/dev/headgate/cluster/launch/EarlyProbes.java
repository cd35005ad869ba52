package dev.headgate.cluster.launch;

import dev.headgate.cluster.Readiness;
import dev.headgate.cluster.net.AdminGate;
import dev.headgate.cluster.net.AdminListener;
import dev.headgate.cluster.settings.NodeSettings;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;

/**
 * Answers the probes while a node joins its cluster, so that a slow join is not taken for a hung
 * process. The node's own Vert.x exists only after the join, hence a small one for this. Opening
 * and closing block.
 */
record EarlyProbes(Vertx vertx) implements AutoCloseable {
  static EarlyProbes open(NodeSettings settings, AdminGate gate) {
    EarlyProbes probes =
        new EarlyProbes(
            Vertx.vertx(
                new VertxOptions()
                    .setEventLoopPoolSize(1)
                    .setFileSystemOptions(
                        new FileSystemOptions().setClassPathResolvingEnabled(false))));
    try {
      probes.vertx.deployVerticle(new AdminListener(settings, new Readiness(), gate)).await();
      return probes;
    } catch (RuntimeException e) {
      probes.close();
      throw e;
    }
  }

  /** Frees the port for the node's own listener. */
  @Override
  public void close() {
    Steps.finish(vertx.close(), Steps.MARGIN);
  }
}
