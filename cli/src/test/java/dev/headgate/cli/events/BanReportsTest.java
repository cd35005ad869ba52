package dev.headgate.cli.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.ban.BanList;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** What a node says about bans that it could not make. */
class BanReportsTest extends EventsCase {
  private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  private final List<String> logged = new CopyOnWriteArrayList<>();
  private final AppenderBase<ILoggingEvent> appender =
      new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
          logged.add(event.toString());
        }
      };

  @AfterEach
  void stopListening() {
    root.detachAppender(appender);
  }

  @Test
  void automaticBansThatFindNoRoomAreCountedAndWarnedOfOnceAMinute() throws IOException {
    run("rules: [{name: a, events: 1, window: 1h, ban: 1h}]");
    long now = node.node().now().toEpochMilli();
    for (int key = 0; key < BanList.MAX_AUTOMATIC; key++) {
      Ban.Subject subject = new Ban.Subject(1, key);
      Ban ban = Ban.of(subject, "", null, Ban.Origin.RULE, "", now, Duration.ofHours(1));
      node.node().bans().list().merge(ban);
    }
    assertThat(send("/", "192.0.2.1").statusCode()).isEqualTo(201);

    assertThat(send("/", "192.0.2.1").statusCode()).isEqualTo(429);
    await().atMost(PATIENCE).until(() -> warnings().size() == 1);
    assertThat(flood(20, "192.0.2.1")).isEqualTo(20);
    skippedMicros.addAndGet(60_000_000);
    await().atMost(PATIENCE).until(() -> warnings().size() == 2);

    assertThat(warnings().get(1)).contains("[WARN]", " 20 ");
    assertThat(call("/metrics").body()).contains("headgate_bans_dropped_total 21");
  }

  @Test
  void aBanThatAnswered507LeavesNothingUnsaved() throws Exception {
    run("rules: []");
    Files.createDirectories(folder.resolve("data/bans.jsonl/in-the-way"));

    HttpRequest ban =
        adminRequest("/api/bans")
            .POST(HttpRequest.BodyPublishers.ofString("ip: 192.0.2.1"))
            .build();
    assertThat(HTTP.send(ban, HttpResponse.BodyHandlers.ofString()).statusCode()).isEqualTo(507);

    node.node().bans().settled().await();
    node.close();
    assertThat(logged)
        .isNotEmpty()
        .noneMatch(line -> line.contains("would lose") || line.contains("cleanly"));
  }

  private void run(String policy) throws IOException {
    start(policy);
    appender.start();
    root.addAppender(appender);
  }

  private List<String> warnings() {
    return logged.stream().filter(line -> line.contains("list of bans is full")).toList();
  }
}
