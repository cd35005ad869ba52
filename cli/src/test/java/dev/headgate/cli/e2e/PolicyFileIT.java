package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PolicyFileIT extends Sandbox {
  private static final int CLIENTS = 8;
  private static final int MOST_REQUESTS_PER_CLIENT = 50_000;

  @Test
  void editsKeepCountsAndBadEditsKeepThePolicy() throws Exception {
    write("policy.yaml", policy(3));
    Headgate node = run("--policy", "policy.yaml").awaitReady();
    assertThat(statuses(4)).containsExactly(200, 200, 200, 429);

    write("policy.yaml", "");
    node.awaitOutput("the file is empty");
    assertThat(statuses(1)).containsExactly(429);

    write("policy.yaml", policy(9).replace("window", "windw"));
    node.awaitOutput("windw");
    assertThat(statuses(1)).containsExactly(429);

    write("policy.yaml", policy(5));
    node.awaitOutput("revision 2 is in force");
    assertThat(statuses(3)).containsExactly(200, 200, 429);

    write("policy.yaml", "{}");
    node.awaitOutput("revision 3 is in force");
    assertThat(statuses(1)).containsExactly(200);
  }

  @Test
  void swapsUnderLoadLoseNoRequestAndNoCount() throws Exception {
    int limit = 1_000_000;
    write("policy.yaml", policy(limit));
    Headgate node = run("--policy", "policy.yaml", "--event-loops", "3").awaitReady();
    AtomicBoolean done = new AtomicBoolean();
    ExecutorService pool = Executors.newFixedThreadPool(CLIENTS);
    List<CompletableFuture<Integer>> clients =
        Stream.generate(() -> CompletableFuture.supplyAsync(() -> postUntil(done), pool))
            .limit(CLIENTS)
            .toList();
    try {
      for (int revision = 2; revision <= 6; revision++) {
        write("policy.yaml", policy(++limit));
        node.awaitOutput("revision " + revision + " is in force");
      }
    } finally {
      done.set(true);
      pool.shutdown();
    }
    int sent = clients.stream().mapToInt(CompletableFuture::join).sum();

    assertThat(origin.requests()).isEqualTo(sent).isGreaterThan(CLIENTS);
    assertThat(get(proxyPort, "/").join().headers().firstValueAsLong("X-RateLimit-Remaining"))
        .hasValue(limit - sent - 1L);
  }

  /** A POST, because the client would hide a dropped GET by sending it again. */
  private int postUntil(AtomicBoolean done) {
    int sent = 0;
    for (; !done.get() && sent < MOST_REQUESTS_PER_CLIENT; sent++) {
      HttpResponse<String> response =
          send(request(proxyPort, "/").POST(HttpRequest.BodyPublishers.noBody())).join();
      assertThat(response.body()).isEqualTo(Origin.BODY);
    }
    return sent;
  }

  private static String policy(int events) {
    return "rules: [{name: all, events: " + events + ", window: 1h}]";
  }
}
