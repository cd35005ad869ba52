package dev.headgate.cli.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.analytics.AnalyticsRole;
import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.events.Times;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Iterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class EventStreamTest extends EventsCase {
  private static final String BLOCK_ALL = "rules: [{name: wall, action: block}]";

  @Test
  void aStreamFiltersBeatsResumesAndOutlivesAnalytics() throws Exception {
    start(BLOCK_ALL);
    BlockingQueue<JsonObject> published = new LinkedBlockingQueue<>();
    node.node()
        .vertx()
        .eventBus()
        .<JsonObject>consumer(Addresses.EVENTS, message -> published.add(message.body()))
        .completion()
        .await();
    send("/before", "192.0.2.1");
    assertThat(published.take().getJsonArray("events").getJsonObject(0).getString("uri"))
        .isEqualTo("/before");

    String id;
    try (Stream<String> stream = open(adminRequest("/api/events/stream?client=192.0.2.1"))) {
      Iterator<String> lines = stream.iterator();
      send("/other", "192.0.2.2");
      send("/one", "192.0.2.1");
      JsonNode event = parse(next(lines, "data: "));
      assertThat(event.path("uri").asText()).isEqualTo("/one");
      id = event.path("id").asText();

      skippedMicros.addAndGet(Times.MINUTE);
      assertThat(next(lines, ": ")).isEqualTo("heartbeat");

      undeployAnalytics();
      send("/two", "192.0.2.1");
      new AnalyticsRole().deploy(node.node()).await();
      assertThat(next(lines, "data: ")).contains("/two");
    }
    try (Stream<String> stream =
        open(adminRequest("/api/events/stream").header("Last-Event-ID", id))) {
      assertThat(next(stream.iterator(), "data: ")).contains("/two");
    }
  }

  @Test
  void aReaderThatStallsHoldsNobodyUpAndIsToldWhatItMissed() throws Exception {
    start(BLOCK_ALL);
    int sent = 0;
    try (Stream<String> stalled = open(adminRequest("/api/events/stream"));
        Stream<String> prompt = open(adminRequest("/api/events/stream?path=/last"))) {
      // Long events fill the sockets' buffers soon, and the clock renews the budget for details.
      for (; sent < 3000; sent++) {
        send("/" + "x".repeat(2000) + "?" + sent, "192.0.2.1", "User-Agent", "y".repeat(250));
      }
      for (; sent < 18_000; sent += 2500) {
        skippedMicros.addAndGet(2 * Times.MINUTE);
        flood(2500, "192.0.2.1");
        awaitSummary(sent + 2500, 0);
      }
      send("/last", "192.0.2.1");
      assertThat(next(prompt.iterator(), "data: ")).contains("/last");

      long read = 0;
      long missed = 0;
      Iterator<String> lines = stalled.iterator();
      for (String data = next(lines, "data: ");
          !data.contains("/last");
          data = next(lines, "data: ")) {
        long gap = new JsonObject(data).getLong("missed", 0L);
        missed += gap;
        read += gap == 0 ? 1 : 0;
      }
      assertThat(missed).isPositive();
      assertThat(read + missed).isEqualTo(sent);
    }
  }

  @Test
  void theCommandsShowTheSameAndFollow() throws Exception {
    start(BLOCK_ALL);
    send("/one", "192.0.2.1");
    awaitSummary(1, 0);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();

    assertThat(run(new SummaryCommand(), out, err, "--hours=1")).isZero();
    assertThat(out.toString())
        .containsPattern("Refused +1 \\(100.0%\\)")
        .containsPattern("1 +wall")
        .containsPattern("1 +192.0.2.1");
    assertThat(run(new EventsCommand(), out, err, "--rule=wall")).isZero();
    assertThat(out.toString())
        .containsPattern("policy_block +403 +wall +192.0.2.1 +GET 127.0.0.1/one");
    assertThat(run(new EventsCommand(), out, err, "--follow", "--hours=1")).isEqualTo(2);

    StringWriter followed = new StringWriter();
    CompletableFuture<Integer> exit = new CompletableFuture<>();
    PrintWriter untilTheFirstLine =
        new PrintWriter(followed) {
          @Override
          public boolean checkError() {
            return true;
          }
        };
    new Thread(
            () ->
                exit.complete(
                    run(
                        new EventsCommand(),
                        untilTheFirstLine,
                        err,
                        "--follow",
                        "--json",
                        "--filter=path=/two")))
        .start();
    await().atMost(PATIENCE).until(() -> err.toString().contains("Following"));
    send("/other", "192.0.2.1");
    send("/two", "192.0.2.1");
    assertThat(exit.get()).isZero();
    assertThat(parse(followed.toString()).path("uri").asText()).isEqualTo("/two");
  }

  private int run(Object command, Writer out, StringWriter err, String... options) {
    Stream<String> access =
        Stream.of("--addr=" + node.adminAddress(), "--token-file=" + tokenFile());
    return new CommandLine(command)
        .setOut(out instanceof PrintWriter printer ? printer : new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(Stream.concat(access, Stream.of(options)).toArray(String[]::new));
  }

  private static Stream<String> open(HttpRequest.Builder request) {
    return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofLines()).join().body();
  }

  private static String next(Iterator<String> lines, String prefix) {
    String line = lines.next();
    while (!line.startsWith(prefix)) {
      line = lines.next();
    }
    return line.substring(prefix.length());
  }
}
