package dev.headgate.cluster.internal.disk;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.nio.file.Path;

/** Once a second, retries the deferred writes and brings the faults up to date. */
public final class DiskWatch extends VerticleBase {
  private static final long PERIOD_MILLIS = 1000;

  private final Path dataDirectory;
  private final DiskFaults faults;
  private final DeferredWrites deferred;
  private boolean stopped;

  private DiskWatch(Path dataDirectory, DeferredWrites deferred) {
    this.dataDirectory = dataDirectory;
    this.faults = deferred.faults();
    this.deferred = deferred;
  }

  public static Future<String> deploy(Vertx vertx, Path dataDirectory, DeferredWrites deferred) {
    return vertx.deployVerticle(
        new DiskWatch(dataDirectory, deferred),
        new DeploymentOptions().setThreadingModel(ThreadingModel.WORKER));
  }

  @Override
  public Future<?> start() {
    checkNowAndLater();
    return Future.succeededFuture();
  }

  @Override
  public Future<?> stop() {
    stopped = true;
    deferred.retry();
    return Future.succeededFuture();
  }

  /** No periodic timer, whose calls would pile up behind a disk that hangs. */
  private void checkNowAndLater() {
    if (!stopped) {
      deferred.retry();
      faults.checkSpace(dataDirectory);
      faults.recheck();
      vertx.setTimer(PERIOD_MILLIS, fired -> checkNowAndLater());
    }
  }
}
