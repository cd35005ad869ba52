package dev.headgate.cluster.launch;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.FilterReply;
import com.hazelcast.spi.exception.ResponseAlreadySentException;

/** Keeps out of the log the stack traces of libraries that tell an operator nothing. */
final class HarmlessErrors extends Filter<ILoggingEvent> {
  @Override
  public FilterReply decide(ILoggingEvent event) {
    // The driver goes on to throw, and that is reported in one line.
    boolean saidTwice = event.getLoggerName().equals("org.sqlite.SQLiteJDBCLoader");
    String message = String.valueOf(event.getMessage());
    // With thousands of busy sockets the kernel keeps the excess, and nothing is lost.
    boolean busy = message.startsWith("CompletionQueue overflow");
    // A client was too slow to take TLS's goodbye, which comes after all of its data.
    boolean slowClient = message.contains("Last write attempt timed out");
    return saidTwice || busy || slowClient || isSecondAnswer(event)
        ? FilterReply.DENY
        : FilterReply.NEUTRAL;
  }

  /** When a member leaves, Hazelcast may retry one call twice, and drops the later answer. */
  private static boolean isSecondAnswer(ILoggingEvent event) {
    IThrowableProxy thrown = event.getThrowableProxy();
    return thrown != null
        && thrown.getClassName().equals(ResponseAlreadySentException.class.getName());
  }
}
