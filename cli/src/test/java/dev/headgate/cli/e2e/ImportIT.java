package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.testkit.ExternalTool;
import dev.headgate.testkit.FreePorts;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Other systems' files on a running node, and Caddy's files from one. */
class ImportIT extends Sandbox {
  private static final String TOKEN = "an-admin-token-of-some-length";

  @Test
  void followsIncludesTakesUploadsAndReloadsCaddy() throws Exception {
    int caddyAdmin = FreePorts.next();
    int site = FreePorts.next();
    String options = "{\nadmin 127.0.0.1:" + caddyAdmin + "\nauto_https off\n}\n";
    write("bare", options);
    write(
        "Caddyfile",
        options
            + "http://:%d {\nbind 127.0.0.1\nimport %s/rl/wiki_rl*.caddy\nrespond ok\n}\n"
                .formatted(site, folder));
    ProcessBuilder command =
        new ProcessBuilder(
                ExternalTool.require("caddy").toString(),
                "run",
                "--config",
                "bare",
                "--adapter",
                "caddyfile")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("caddy.log").toFile());
    List.of("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME")
        .forEach(name -> command.environment().put(name, folder.toString()));
    Process caddy = command.start();
    try {
      write("nginx.conf", "include zones.conf; server { limit_req zone=z; }");
      write("zones.conf", "limit_req_zone $http_x_absent zone=z:1m rate=1r/m;");
      environment.putAll(
          Map.of(
              "HEADGATE_ADMIN_TOKEN",
              TOKEN,
              "WAF_RATELIMIT_FILE",
              "nginx.conf",
              "WAF_RATELIMIT_DIR",
              "rl",
              "PAW_AUDIT_LOG_DIR",
              "audit"));
      Headgate node = run("--caddy-admin", "127.0.0.1:" + caddyAdmin).awaitReady();
      assertThat(statuses(2)).containsExactly(200, 200);
      write("zones.conf", "limit_req_zone $binary_remote_addr zone=z:1m rate=1r/m;");
      node.awaitOutput("revision 2 is in force");
      assertThat(statuses(2)).containsExactly(200, 503);

      // Debian's Caddy lacks the plugin, so it refuses a zone and loads a monitor.
      assertThat(post("/api/rate-rules/deploy", "{}").body())
          .contains("partial", "Caddy refused", "rate_limit");
      assertThat(folder.resolve("rl/wiki_rl.caddy")).content().contains("events 300");
      HttpResponse<String> lossy =
          post("/api/policy/import", "include zones.conf; server { limit_req zone=z; }");
      assertThat(lossy.statusCode()).isEqualTo(400);
      assertThat(lossy.body()).contains("no limit_req_zone defines");
      String watch =
          "[{\"name\": \"watch\", \"service\": \"wiki\", \"events\": 1, \"window\": \"1m\", \"action\": \"log_only\"}]";
      assertThat(post("/api/policy/import?replace=true", watch).body())
          .contains("\"format\":\"wafctl\"");
      assertThat(post("/api/rate-rules/deploy", "{}").body())
          .contains("\"reloaded\":true", "wiki_rl.caddy");
      assertThat(get(site, "/").join().headers().firstValue("X-RateLimit-Monitor"))
          .hasValue("watch");
      assertThat(folder.resolve("rl/_all_rl.caddy")).doesNotExist();
      await()
          .atMost(Headgate.PATIENCE)
          .until(() -> Files.exists(folder.resolve("audit/audit.jsonl")));
    } finally {
      caddy.destroyForcibly().waitFor();
    }
  }

  private HttpResponse<String> post(String target, String body) {
    return send(request(adminPort, target)
            .header("Authorization", "Bearer " + TOKEN)
            .POST(HttpRequest.BodyPublishers.ofString(body)))
        .join();
  }
}
