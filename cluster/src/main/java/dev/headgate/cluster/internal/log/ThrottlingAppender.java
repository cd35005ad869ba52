package dev.headgate.cluster.internal.log;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Queues lines for the log, and holds each message to a token bucket: 200 lines at once, then one
 * every 10 s. It says when it starts to leave lines out, and how many there were.
 *
 * <p>The project's own messages are told apart by their templates. Libraries put values into
 * theirs, so each of their loggers counts as one message. Debug lines were asked for, and all pass.
 */
public final class ThrottlingAppender extends AsyncAppender {
  static final int BURST_LINES = 200;
  static final long MILLIS_PER_LINE = 10_000;

  private static final int LINES_PER_STACK_TRACE = 20;
  private static final int CHARACTERS_PER_LINE = 500;
  private static final int MAX_MESSAGES = 1000;

  private record Message(String logger, Level level, String template) {}

  private static final class Bucket {
    /** When the bucket is full again. */
    long fullAtMillis = Long.MIN_VALUE;

    long leftOut;
    boolean announced;
  }

  private final String ownLoggers;
  private final LongSupplier steadyMillis;
  private final Map<Message, Bucket> buckets = new HashMap<>();
  private final Bucket others = new Bucket();

  public ThrottlingAppender(String ownLoggers, LongSupplier steadyMillis) {
    this.ownLoggers = ownLoggers;
    this.steadyMillis = steadyMillis;
  }

  @Override
  protected void append(ILoggingEvent event) {
    if (event.getLevel().isGreaterOrEqual(Level.INFO)) {
      throttle(event);
    } else {
      super.append(event);
    }
  }

  private synchronized void throttle(ILoggingEvent event) {
    Bucket bucket = bucketOf(event);
    long now = steadyMillis.getAsLong();
    if (bucket.fullAtMillis <= now) {
      bucket.fullAtMillis = now;
      bucket.announced = false;
    }
    if (bucket.fullAtMillis - now > (BURST_LINES - 1) * MILLIS_PER_LINE) {
      bucket.leftOut++;
      if (!bucket.announced) {
        bucket.announced = true;
        remark(event, "This message comes too often, so most lines like it are left out: ");
      }
      return;
    }
    bucket.fullAtMillis += lines(event) * MILLIS_PER_LINE;
    if (bucket.leftOut > 0) {
      remark(event, bucket.leftOut + " lines were left out that are like this one: ");
      bucket.leftOut = 0;
    } else {
      super.append(event);
    }
  }

  private Bucket bucketOf(ILoggingEvent event) {
    String logger = event.getLoggerName();
    Message message =
        new Message(
            logger, event.getLevel(), logger.startsWith(ownLoggers) ? event.getMessage() : "");
    return buckets.size() < MAX_MESSAGES
        ? buckets.computeIfAbsent(message, first -> new Bucket())
        : buckets.getOrDefault(message, others);
  }

  private static long lines(ILoggingEvent event) {
    return (event.getThrowableProxy() == null ? 1L : LINES_PER_STACK_TRACE)
        + String.valueOf(event.getFormattedMessage()).length() / CHARACTERS_PER_LINE;
  }

  private void remark(ILoggingEvent about, String remark) {
    LoggingEvent line = new LoggingEvent();
    line.setLoggerName(about.getLoggerName());
    line.setLevel(about.getLevel());
    line.setInstant(about.getInstant());
    line.setMDCPropertyMap(Map.of());
    String cause =
        about.getThrowableProxy() == null
            ? ""
            : " (" + about.getThrowableProxy().getMessage() + ")";
    line.setMessage(remark + about.getFormattedMessage() + cause);
    super.append(line);
  }
}
