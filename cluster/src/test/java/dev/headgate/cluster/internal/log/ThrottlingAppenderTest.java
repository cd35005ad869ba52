package dev.headgate.cluster.internal.log;

import static dev.headgate.cluster.internal.log.ThrottlingAppender.BURST_LINES;
import static dev.headgate.cluster.internal.log.ThrottlingAppender.MILLIS_PER_LINE;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import ch.qos.logback.core.read.ListAppender;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ThrottlingAppenderTest {
  private final LoggerContext context = new LoggerContext();
  private final AtomicLong millis = new AtomicLong();
  private final ThrottlingAppender appender = new ThrottlingAppender("own", millis::get);
  private final ListAppender<ILoggingEvent> written = new ListAppender<>();
  private final Logger own = context.getLogger("own.Class");
  private final Logger library = context.getLogger("library.Class");

  @BeforeEach
  void start() {
    context.setMDCAdapter(new LogbackMDCAdapter());
    written.start();
    appender.setContext(context);
    appender.setDiscardingThreshold(0);
    appender.setMaxFlushTime(0);
    appender.addAppender(written);
    appender.start();
    context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
  }

  @Test
  void aFloodIsCutShortAndCountedWhileOtherMessagesPass() {
    for (int i = 0; i < BURST_LINES + 1000; i++) {
      own.warn("Client {} is bad", i);
    }
    own.warn("The disk is full");
    millis.addAndGet(MILLIS_PER_LINE);
    own.warn("Client {} is bad", "late");

    assertThat(lines())
        .hasSize(BURST_LINES + 3)
        .endsWith(
            "This message comes too often, so most lines like it are left out: Client 200 is bad",
            "The disk is full",
            "1000 lines were left out that are like this one: Client late is bad");
  }

  @Test
  void aLibrarysStackTracesCountForMoreWhateverTheirText() {
    for (int i = 0; i < 1000; i++) {
      library.warn("Failed on socket " + i, new IOException("Too many open files"));
    }

    assertThat(lines()).hasSize(11).last().asString().endsWith("(Too many open files)");
  }

  @Test
  void messagesWithoutEndShareOneAllowance() {
    for (int i = 0; i < 10_000; i++) {
      own.info("Made up on the spot: " + i);
    }

    assertThat(lines()).hasSize(1000 + BURST_LINES + 1);
  }

  @Test
  void debugLinesAllPass() {
    for (int i = 0; i < 1000; i++) {
      own.debug("Step {}", i);
    }

    assertThat(lines()).hasSize(1000);
  }

  private List<String> lines() {
    appender.stop();
    return written.list.stream().map(ILoggingEvent::getFormattedMessage).toList();
  }
}
