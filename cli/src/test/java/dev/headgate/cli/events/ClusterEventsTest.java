package dev.headgate.cli.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Two nodes with every role, each with its own share of the events. */
class ClusterEventsTest extends EventsCase {
  @Test
  void everyAdminShowsTheWholeClustersEventsOnceAndSaysWhoseAreMissing() throws IOException {
    List<String> sent = IntStream.range(0, 9).mapToObj(i -> "/" + i).toList();
    start("rules: [{name: wall, action: block}]", EmbeddedNode.Builder::clustered);
    try (EmbeddedNode second = join("second")) {
      await()
          .atMost(PATIENCE)
          .until(
              () ->
                  json("/api/cluster").findValuesAsText("state").equals(List.of("ready", "ready")));
      List<EmbeddedNode> nodes = List.of(node, second);
      try (Stream<String> stream = lines(second, "/api/events/stream")) {
        for (int i = 0; i < sent.size(); i++) {
          assertThat(status(nodes.get(i % 2), sent.get(i))).isEqualTo(403);
        }
        assertThat(
                stream
                    .filter(line -> line.startsWith("data: "))
                    .limit(sent.size())
                    .map(line -> parse(line.substring("data: ".length())).path("uri").asText())
                    .toList())
            .containsExactlyInAnyOrderElementsOf(sent);
      }
      for (EmbeddedNode admin : nodes) {
        assertThat(
                fields(List.of(json(admin, "/api/summary")), "total_events", "unreachable_nodes/0"))
            .containsExactly("9 ");
        assertThat(
                Stream.of(0, 4, 8, 12)
                    .map(offset -> json(admin, "/api/events?limit=4&offset=" + offset))
                    .flatMap(page -> page.findValuesAsText("uri").stream()))
            .containsExactlyInAnyOrderElementsOf(sent);
      }
    }
    await().atMost(PATIENCE).until(() -> json("/api/cluster").path("nodes").size() == 1);
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        fields(
                            List.of(json("/api/summary")), "total_events", "unreachable_nodes/0"))
                    .containsExactly("5 second"));
    assertThat(json("/api/events").path("unreachable_nodes")).hasToString("[\"second\"]");
    assertThat(json("/api/rate-rules/hits").at("/wall/unreachable_nodes"))
        .hasToString("[\"second\"]");
    assertThat(call("/api/events?export=csv").headers().firstValue("Headgate-Unreachable-Nodes"))
        .contains("1");
  }

  private EmbeddedNode join(String name) {
    return EmbeddedNode.builder()
        .join(node)
        .set(Settings.NODE_NAME, name)
        .set(Settings.EVENT_LOOPS, 1)
        .start();
  }

  private static int status(EmbeddedNode proxy, String target) throws IOException {
    try (Wire wire = Wire.connect(proxy.proxyAddress().port())) {
      return wire.sendHead("GET " + target + " HTTP/1.1", "Host: shop.test").read().status();
    }
  }

  private JsonNode json(EmbeddedNode admin, String target) {
    return parse(lines(admin, target).collect(Collectors.joining()));
  }

  private Stream<String> lines(EmbeddedNode admin, String target) {
    URI uri = URI.create("http://" + admin.adminAddress() + target);
    return HTTP.sendAsync(
            adminRequest(target).uri(uri).build(), HttpResponse.BodyHandlers.ofLines())
        .join()
        .body();
  }
}
