package dev.headgate.formats.nginx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.policy.NamedFiles;
import dev.headgate.formats.DiskIncludes;
import dev.headgate.formats.Imports;
import dev.headgate.formats.Source;
import dev.headgate.formats.Surroundings;
import dev.headgate.formats.Trial;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a comparison with nginx itself cannot show: findings, files, and the look of the result. */
class NginxImporterTest {
  private static final String ZONE = "limit_req_zone $binary_remote_addr zone=z:1m rate=2r/s;\n";

  @Test
  void spellsOutOnlyTheExceptionsThatCanArise() {
    Trial trial =
        Trial.of(
            ZONE
                + """
                server { server_name a.test; limit_req_status 429;
                  location /api/ { limit_req zone=z burst=5 delay=2; }
                  location = /api/free { }
                  location /static/ { gzip on; } }
                server { listen 80 default_server; }
                """);
    assertThat(trial.yaml())
        .endsWith(
            """
            rules:
              - name: z
                service: a.test
                when: starts_with(http.request.uri.path, "/api/") and not http.request.uri.path eq "/api/free"
                algorithm: token_bucket
                events: 2
                window: 1s
                burst: 3
                max_delay: 1500ms
            """);
    assertThat(trial.findings())
        .isEqualTo("note: file: passed over 1 directive that sets no limit: gzip");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          server { limit_req zone=other; } => no limit_req_zone defines
          server { location ~ ^/(?!free) { limit_req zone=z; } } => lookaround
          server { location @app { limit_req zone=z; } } => internal redirect
          server { limit_rate 50k; } => bandwidth
          server { gzip on limit_req zone=z; } => is a ; missing
          stream { server { limit_conn c 1; } } => inside stream
          limit_req_zone $ssl_session_id zone=s:1m rate=1r/s; server { limit_req zone=s; } => $ssl_session_id
          map $a $a { } limit_req_zone $a zone=s:1m rate=1r/s; server { limit_req zone=s; } => depends on itself
          server { listen 81; limit_req zone=z; } server { listen 82; limit_req zone=z burst=1; } => ports
          """)
  void namesTheLineOfALimitThatItCannotCarryOver(String config, String reason) {
    assertThat(Trial.of(ZONE + config).findings()).contains("not imported: file:2: ", reason);
  }

  @Test
  void followsIncludesAndStopsAtACircle(@TempDir Path folder) throws IOException {
    Files.createDirectory(folder.resolve("conf.d"));
    Files.writeString(folder.resolve("conf.d/zones.conf"), ZONE);
    Source main =
        Source.of(
            folder.resolve("nginx.conf").toString(),
            "http { include conf.d/*.conf; include gone.conf; server { limit_req zone=z; } }");
    Surroundings disk = new Surroundings(new DiskIncludes(), Map.of(), NamedFiles.NONE);
    Trial trial = new Trial(Imports.read(main, disk));
    assertThat(trial.passing("GET /")).isOne();
    assertThat(trial.findings()).contains("\"gone.conf\" was not read");

    Files.writeString(folder.resolve("conf.d/loop.conf"), "include conf.d/loop.conf;");
    assertThatThrownBy(() -> Imports.read(main, disk))
        .hasMessageContaining("loop.conf:1: includes nest too deep");
  }

  @Test
  void namesTheLineOfABlockThatNeverEnds() {
    assertThatThrownBy(() -> Trial.of(ZONE + "server {\n listen 80;"))
        .hasMessage("file:2: this block is never closed; add }");
  }
}
