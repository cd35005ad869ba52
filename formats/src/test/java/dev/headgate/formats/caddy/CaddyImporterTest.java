package dev.headgate.formats.caddy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.formats.Trial;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CaddyImporterTest {
  private static final String SNIPPET =
      """
      (limit) {
        rate_limit {
          zone {args[0]} {
            key {remote_host}
            events {args[1]}
            window 1m
          }
        }
      }
      """;

  @Test
  void handleBlocksExcludeEachOtherLongestPathFirst() {
    Trial trial =
        Trial.of(
            SNIPPET
                + """
                a.test, b.test {
                  handle {
                    import limit rest 1
                  }
                  handle /api/* {
                    import limit api {$API:2}
                  }
                  handle_path /api/v2/* {
                    route /login {
                      import limit login 3
                    }
                  }
                }
                """);
    assertThat(
            Stream.of(
                    "a.test/API/x", "a.test/api/v2/login", "b.test/api/v2/x", "b.test/", "c.test/")
                .map(url -> trial.passing("GET http://" + url)))
        .containsExactly(2L, 3L, 20L, 1L, 20L);
  }

  @Test
  void matchBlocksAreAlternativesAndTheirLinesAllHold() {
    Trial trial =
        Trial.of(
            """
            :80
            rate_limit {
              zone all {
                match {
                  method POST
                  not path /free
                }
                match {
                  header X-Kind a*
                }
                key {http.request.remote_ip}
                events 1
                window 1m
              }
            }
            """);
    assertThat(
            List.of(
                trial.status("POST /"),
                trial.status("GET /"),
                trial.status("POST /free"),
                trial.status("GET /", "X-Kind: ab")))
        .containsExactly(200, 200, 200, 429);
    assertThat(trial.findings()).contains("file:11: {http.request.remote_ip} is no placeholder");
  }

  @Test
  void aLimitBehindAnAnswerIsReportedAndAnUnsetVariableIsNamed() {
    assertThat(
            Trial.of(SNIPPET + ":80 {\nroute {\nrespond ok\nimport limit late 1\n}\n}").findings())
        .contains("before it reaches late");
    assertThat(
            Trial.of(SNIPPET.replace("{args[1]}", "{$EVENTS}") + ":80 {\nimport limit z\n}")
                .findings())
        .contains("not imported: file:5: zone z: events: the environment has no EVENTS");
  }

  @Test
  void caddyWafHasThreeKeyModes() {
    String waf = ":80 {\nwaf {\nrate_limit {\nrequests 2\n%s\n}\n}\n}";
    Trial everything = Trial.of(waf.formatted("match_all_paths true"));
    assertThat(List.of(everything.passing("GET /a"), everything.passing("GET /b")))
        .containsExactly(2L, 0L);
    Trial byPath = Trial.of(waf.formatted("paths ^/api/ ^admin"));
    assertThat(Stream.of("/api/a", "/api/b", "/admin").map(path -> byPath.passing("GET " + path)))
        .containsExactly(2L, 2L, 20L);
    assertThat(byPath.findings()).contains("file:5: \"^admin\" can never match");
    assertThat(Trial.of(waf.formatted("")).findings()).contains("limits nothing");
  }

  @Test
  void aServiceWhoseFileIsMissingGetsTheDefault() {
    assertThat(Trial.of("wiki.test {\nimport rl/wiki_rl*.caddy\n}").yaml())
        .contains("service: wiki.test", "events: 300");
  }
}
