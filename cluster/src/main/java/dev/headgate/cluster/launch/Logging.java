package dev.headgate.cluster.launch;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.headgate.cluster.internal.log.ThrottlingAppender;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import org.slf4j.LoggerFactory;

/**
 * Sets up Logback in code, which starts faster than XML. Lines go to stderr through a bounded
 * queue: if nobody reads them they are dropped, and no event loop waits.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final String OWN_LOGGERS = "dev.headgate";

  /** Loggers that tell of routine events, such as a member that leaves, with stack traces. */
  private static final Map<String, Level> QUIETENED =
      Map.ofEntries(
          Map.entry("com.hazelcast", Level.ERROR),
          Map.entry("io.vertx.core.eventbus.impl", Level.ERROR),
          Map.entry("io.vertx.spi.cluster", Level.ERROR),
          // Vert.x drops a connection that comes in the instant in which its listener closes.
          Map.entry("io.netty.bootstrap.ServerBootstrap", Level.ERROR),
          // The bus leaves the resets of its connections to this logger, which names no peer.
          Map.entry("io.vertx.core.net.impl.ConnectionBase", Level.OFF));

  private static final int QUEUED_LINES = 4096;

  @Override
  public ExecutionStatus configure(LoggerContext context) {
    // A program that uses this module as a library may bring a file of its own.
    if (System.getProperty("logback.configurationFile") != null
        || Logging.class.getResource("/logback.xml") != null) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    Line line = new Line();
    line.start();
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setContext(context);
    encoder.setLayout(line);
    encoder.start();
    ConsoleAppender<ILoggingEvent> stderr = new ConsoleAppender<>();
    stderr.setContext(context);
    stderr.setName("stderr");
    stderr.setTarget("System.err");
    stderr.setEncoder(encoder);
    stderr.start();
    AsyncAppender queue = new ThrottlingAppender(OWN_LOGGERS, () -> System.nanoTime() / 1_000_000);
    queue.setContext(context);
    queue.setQueueSize(QUEUED_LINES);
    queue.setNeverBlock(true);
    queue.addFilter(new HarmlessErrors());
    queue.addAppender(stderr);
    queue.start();
    Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    root.addAppender(queue);
    root.setLevel(Level.WARN);
    context.getLogger(OWN_LOGGERS).setLevel(Level.INFO);
    // Its one error is routine: a member that wakes from a freeze claims to lead, and is refused.
    context
        .getLogger("com.hazelcast.internal.cluster.impl.operations.FetchMembersViewOp")
        .setLevel(Level.OFF);
    QUIETENED.forEach((name, level) -> context.getLogger(name).setLevel(level));
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** Libraries keep to warnings and errors, unless the level is trace. */
  public static void setLevel(org.slf4j.event.Level wanted) {
    Level level = Level.convertAnSLF4JLevel(wanted);
    boolean forLibraries = level.equals(Level.TRACE) || level.equals(Level.ERROR);
    context().getLogger(OWN_LOGGERS).setLevel(level);
    context().getLogger(Logger.ROOT_LOGGER_NAME).setLevel(forLibraries ? level : Level.WARN);
    if (!level.isGreaterOrEqual(Level.INFO)) {
      QUIETENED.keySet().forEach(name -> context().getLogger(name).setLevel(null));
    }
  }

  /** Writes out the queue. Nothing is logged afterwards. */
  static void finish() {
    context().stop();
  }

  private static LoggerContext context() {
    return (LoggerContext) LoggerFactory.getILoggerFactory();
  }

  private static final class Line extends LayoutBase<ILoggingEvent> {
    private static final DateTimeFormatter TIME =
        DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    @Override
    public String doLayout(ILoggingEvent event) {
      // Indenting keeps users' text from posing as a line of the log.
      String message = event.getFormattedMessage().replaceAll("\\R", "\n  ");
      String trace = ThrowableProxyUtil.asString(event.getThrowableProxy());
      return "%s %-5s %s%n%s"
          .formatted(TIME.format(event.getInstant()), event.getLevel(), message, trace);
    }
  }
}
