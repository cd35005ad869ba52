package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FullDiskIT extends Sandbox {
  private static final String NO_SPACE = "no space left on device";
  private static final String METRIC = "headgate_disk_failing{cause=\"no_space\"} ";

  private SmallDisk disk;
  private Path mount;

  @BeforeEach
  void mountASmallDisk() throws IOException {
    mount = folder.resolve("disk");
    disk = new SmallDisk(mount);
    launcher.addAll(disk.launcher());
    environment.put("HEADGATE_ADMIN_TOKEN", ClusterSandbox.TOKEN);
    environment.put("HEADGATE_ADDR", "127.0.0.1:" + adminPort);
    allow(1);
  }

  @AfterEach
  void unmount() {
    if (disk != null) {
      disk.close();
    }
  }

  @Test
  void afterACleanStopTrafficIsLimitedAndEventsFollow() throws Exception {
    Headgate first = start();
    assertThat(statuses(2)).containsExactly(200, 429);
    first.terminate().exitCode();
    disk.fillBlocks();
    allow(2);

    Headgate node = start();

    assertThat(statuses(2)).as("the old count under the new limit").containsExactly(200, 429);
    assertThat(api("GET", "/api/summary", "")).startsWith("503").contains(NO_SPACE);
    assertThat(api("GET", "/metrics", "")).contains(METRIC + "1");
    Headgate status = headgate("status");
    assertThat(status.exitCode()).isOne();
    assertThat(status.stdout()).contains("bad disk", NO_SPACE);

    disk.free();

    awaitRecovery(2);
    assertThat(headgate("status").exitCode()).isZero();
    assertThat(disk.resolve("data/store.json")).content().contains("\"revision\":2");
    assertThat(node.stderr())
        .containsOnlyOnce("Cannot write to")
        .containsOnlyOnce("WARN  The event store")
        .doesNotContain("\tat ");
  }

  @Test
  void aChangeThatAnswers507IsNotInForceButAnAutomaticBanIs() throws Exception {
    write("policy.yaml", "rules: [{name: tight, events: 1, window: 1h, ban: 1d}]");
    start();
    assertThat(api("POST", "/api/bans", "{ip: 192.0.2.1}")).startsWith("201");
    await().until(() -> Files.exists(disk.resolve("data/audit.jsonl")));
    disk.fillBlocks();

    assertThat(api("POST", "/api/bans", "{ip: 127.0.0.1}")).startsWith("507");
    assertThat(api("DELETE", "/api/bans/192.0.2.1", "")).startsWith("507");
    assertThat(
            api(
                "POST",
                "/api/rate-rules/tight/override",
                "{enabled: false, duration: 1h, note: test}"))
        .startsWith("507");
    assertThat(api("PUT", "/api/policy", "{rules: []}")).startsWith("507");

    assertThat(statuses(2)).containsExactly(200, 429);
    assertThat(api("GET", "/api/bans", ""))
        .contains("192.0.2.1", "tight")
        .containsOnlyOnce("operator");
    await().until(() -> api("GET", "/api/events", "").startsWith("503"));

    disk.free();

    awaitRecovery(1);
    assertThat(disk.resolve("data/bans.jsonl"))
        .content()
        .contains("192.0.2.1", "tight")
        .containsOnlyOnce("operator");
  }

  @Test
  void aFirstStartNeedsNoInode() throws Exception {
    jvmFlags.add("-Djava.io.tmpdir=" + mount);
    disk.fillInodes();

    start("--access-log", mount + "/access.log");

    assertThat(statuses(2)).containsExactly(200, 429);
    disk.free();
    awaitRecovery(1);
    assertThat(disk.resolve("data").toFile().list())
        .contains("lock", "identity.json", "lineage.json", "store.json", "counters.bin");
  }

  @Test
  void eventsThatWereSavedAtAStopOutliveARunWithNoStore() throws Exception {
    disk.fillBlocks();
    Headgate first = start();
    assertThat(statuses(2)).containsExactly(200, 429);

    // Space returns, but a folder in the store's place keeps it shut.
    first.freeze();
    Files.deleteIfExists(disk.resolve("data/events.db"));
    Files.createDirectory(disk.resolve("data/events.db"));
    disk.free();
    first.thaw();

    first.terminate().exitCode();
    Files.delete(disk.resolve("data/events.db"));
    disk.fillBlocks();

    start().kill();
    disk.free();
    start();

    awaitRecovery(1);
  }

  private Headgate start(String... flags) throws IOException {
    environment.put("HEADGATE_POLICY", folder.resolve("policy.yaml").toString());
    environment.put("HEADGATE_DATA_DIR", mount.resolve("data").toString());
    return run(flags).awaitReady();
  }

  private void allow(int events) throws IOException {
    write("policy.yaml", "rules: [{name: tight, events: " + events + ", window: 1h}]");
  }

  private void awaitRecovery(int events) {
    await()
        .atMost(Headgate.PATIENCE)
        .untilAsserted(
            () -> {
              assertThat(api("GET", "/api/events", "")).contains("\"total\":" + events + ",");
              assertThat(api("GET", "/metrics", "")).contains(METRIC + "0");
            });
  }

  private String api(String method, String target, String body) {
    HttpResponse<String> response =
        send(request(adminPort, target)
                .header("Authorization", "Bearer " + ClusterSandbox.TOKEN)
                .method(method, HttpRequest.BodyPublishers.ofString(body)))
            .join();
    return response.statusCode() + " " + response.body();
  }
}
