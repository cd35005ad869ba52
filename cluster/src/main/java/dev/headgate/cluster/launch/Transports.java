package dev.headgate.cluster.launch;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.internal.net.Descriptors;
import dev.headgate.cluster.internal.net.NodeTransport;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.cluster.settings.TransportChoice;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.transport.Transport;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds Vert.x on the fastest transport that works on this machine. */
final class Transports {
  private static final Logger log = LoggerFactory.getLogger(Transports.class);

  record Built(Vertx vertx, String transport) {}

  /** Finishes a builder that has its transport, as a lone or a clustered Vert.x. */
  interface Maker {
    Future<Vertx> make(VertxBuilder builder, VertxOptions options);
  }

  private Transports() {}

  static Built buildVertx(NodeSettings settings, Maker maker) {
    VertxOptions options =
        new VertxOptions()
            .setEventLoopPoolSize(settings.get(Settings.EVENT_LOOPS))
            .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false));
    boolean clustered = settings.isGiven(Settings.CLUSTER_BIND);
    TransportChoice choice = settings.get(Settings.TRANSPORT);
    if (choice != TransportChoice.AUTO) {
      return build(choice, options, clustered, maker);
    }
    for (TransportChoice faster : List.of(TransportChoice.IO_URING, TransportChoice.EPOLL)) {
      try {
        return build(faster, options, clustered, maker);
      } catch (StartupException unusable) {
        log.debug("{}", unusable.getMessage());
      }
    }
    if (!NativeCode.canBeUnpacked()) {
      log.warn(
          "Libraries cannot run from {}, so the node uses the slower nio. Name another folder with java -Djava.io.tmpdir=DIR",
          System.getProperty("java.io.tmpdir"));
    }
    return build(TransportChoice.NIO, options, clustered, maker);
  }

  /** A kernel may offer io_uring and still refuse its rings, so only building them is proof. */
  private static Built build(
      TransportChoice choice, VertxOptions options, boolean clustered, Maker maker) {
    String name = choice.name().toLowerCase(Locale.ROOT);
    Transport transport =
        switch (choice) {
          case IO_URING -> Transport.IO_URING;
          case EPOLL -> Transport.EPOLL;
          case NIO, AUTO -> Transport.NIO;
        };
    if (transport == null || !transport.available()) {
      throw unusable(name, transport == null ? null : transport.unavailabilityCause());
    }
    Future<Vertx> made;
    try {
      Descriptors descriptors = Descriptors.ofThisProcess(options.getEventLoopPoolSize());
      made =
          maker.make(
              Vertx.builder().withTransport(new NodeTransport(transport, descriptors, clustered)),
              options);
    } catch (RuntimeException | LinkageError e) {
      throw unusable(name, e);
    }
    return new Built(made.await(), name);
  }

  private static StartupException unusable(String name, @Nullable Throwable failure) {
    Throwable root = failure;
    while (root != null && root.getCause() != null) {
      root = root.getCause();
    }
    String reason = root == null ? "it is not in this jar" : root.getMessage();
    return new StartupException("the transport " + name + " does not work here: " + reason);
  }
}
