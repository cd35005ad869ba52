package dev.headgate.admin.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Figures;
import dev.headgate.cluster.events.Series;
import dev.headgate.cluster.events.Times;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.policy.NamedFiles;
import dev.headgate.engine.policy.PolicyReader;
import dev.headgate.engine.policy.Rule;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RuleHitsTest {
  @Test
  void aRuleThatIsGoneDoesNotMakeTheNameOfOneInForceAmbiguous() {
    String policy =
        """
        rules:
          - {name: login, service: new.example.com, action: block}
          - {name: api, service: a.example.com, action: block}
          - {name: api, service: b.example.com, action: block}
        """;
    List<Rule> rules =
        PolicyReader.read(Document.parse("", policy.getBytes(UTF_8)), NamedFiles.NONE).rules();
    Series gone = new Series("gone", "login", "old.example.com", EventType.POLICY_BLOCK, "block");
    Figures figures =
        new Figures(List.of(new Figures.Curve(gone, Map.of(0L, 3L))), "", false, false);

    JsonObject hits =
        RuleHits.toJson(rules, List.of(figures), new Buckets(0, Times.HOUR, 1), List.of());

    assertThat(hits.fieldNames())
        .containsExactly(
            "login", "a.example.com/api", "b.example.com/api", "old.example.com/login");
    assertThat(hits.getJsonObject("old.example.com/login").getLong("total")).isEqualTo(3);
  }
}
