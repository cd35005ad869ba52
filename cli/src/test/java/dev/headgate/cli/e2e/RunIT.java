package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RunIT extends Sandbox {

  @Test
  void oneFlagLimitsTrafficAndAPlainJvmHasNothingToWarnOf() throws Exception {
    jvmFlags.clear();
    Headgate node = run("--limit", "3/1m").awaitReady();

    assertThat(status(adminPort, "/readyz")).isEqualTo(200);
    assertThat(statuses(4)).containsExactly(200, 200, 200, 429);
    assertThat(origin.requests()).isEqualTo(3);
    assertThat(node.terminate().exitCode()).isZero();
    assertThat(node.stdout()).isEmpty();
    assertThat(node.stderr().lines()).allMatch(line -> line.matches("\\S+Z INFO .*"));
  }

  @Test
  void flagBeatsEnvironmentBeatsFile() throws Exception {
    write("settings.yaml", "limit: 1/1m\nlisten: 127.0.0.1:0\ndata_dir: from-file\n");
    environment.put("HEADGATE_LIMIT", "2/1m");
    environment.put("HEADGATE_LISTEN", "127.0.0.1:0");
    environment.put("HEADGATE_MAX_KYES", "5");
    Headgate node = run("--config", "settings.yaml").awaitReady();

    assertThat(statuses(3)).containsExactly(200, 200, 429);
    assertThat(folder.resolve("from-file")).isDirectory();
    assertThat(node.stderr()).contains("did you mean HEADGATE_MAX_KEYS?");
  }

  @Test
  void aNodeWithoutAnUpstreamSaysSoOnce() throws Exception {
    Headgate node =
        headgate(
                "run",
                "--listen=127.0.0.1:" + proxyPort,
                "--admin-listen=127.0.0.1:" + adminPort,
                "--event-loops=2")
            .awaitReady();

    assertThat(statuses(2)).containsOnly(502);
    assertThat(node.stderr()).containsOnlyOnce("There is no upstream");
  }

  @Test
  void theSamplePolicyRuns() throws Exception {
    run("--policy", Path.of("../conf/policy.yaml").toAbsolutePath().toString()).awaitReady();

    assertThat(get(proxyPort, "/").join().headers().firstValue("X-RateLimit-Limit"))
        .contains("300");
  }

  @Test
  void sigtermStopsAcceptingAndFinishesRequestsInFlight() throws Exception {
    Headgate node = run().awaitReady();
    CompletableFuture<HttpResponse<String>> inFlight = holdARequest();

    node.terminate();
    await()
        .atMost(Headgate.PATIENCE)
        .untilAsserted(
            () ->
                assertThatThrownBy(
                        () -> new Socket(InetAddress.getLoopbackAddress(), proxyPort).close())
                    .isInstanceOf(ConnectException.class));
    assertThat(status(adminPort, "/readyz")).isEqualTo(503);
    assertThat(status(adminPort, "/healthz")).isEqualTo(200);
    origin.release();

    assertThat(inFlight.join().body()).isEqualTo(Origin.BODY);
    assertThat(node.exitCode()).isZero();
  }

  @Test
  void theDrainHasABound() throws Exception {
    Headgate node = run("--drain-timeout", "200ms").awaitReady();
    CompletableFuture<HttpResponse<String>> inFlight = holdARequest();

    assertThat(node.terminate().exitCode()).isZero();
    assertThat(inFlight).failsWithin(Headgate.PATIENCE);
    assertThat(node.stderr()).doesNotContain("did not stop cleanly", "\tat ");
  }

  @Test
  void withoutAPolicyANodeIsAliveButNotReadyAndCanBeStopped() throws Exception {
    Headgate node = run("--roles", "rules,limiter").awaitOutput("Waiting for a policy");

    assertThat(status(adminPort, "/healthz")).isEqualTo(200);
    assertThat(status(adminPort, "/readyz")).isEqualTo(503);
    assertThat(node.terminate().exitCode()).isZero();
    assertThat(node.stderr()).doesNotContain("\tat ");
  }

  private CompletableFuture<HttpResponse<String>> holdARequest() {
    CompletableFuture<HttpResponse<String>> inFlight = get(proxyPort, "/held");
    await().atMost(Headgate.PATIENCE).until(() -> origin.requests() == 1);
    return inFlight;
  }
}
