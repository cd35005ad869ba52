package dev.headgate.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StoreTest extends ApiCase {
  @Test
  void theDraftAndTheHistoryOutliveARestart() {
    deployOneAndDraftAnother();
    JsonNode history = api.ok("GET /api/revisions");
    start();
    assertThat(inForce()).containsExactly("deployed=1");
    assertThat(drafted()).containsExactly("deployed=1", "drafted=1");
    assertThat(api.ok("GET /api/revisions")).isEqualTo(history);
  }

  @Test
  void aFailedWriteChangesNothingAndSaysSo() throws IOException {
    deployOneAndDraftAnother();
    byte[] stored = Files.readAllBytes(data().resolve("store.json"));
    Path obstacle = Files.createDirectory(data().resolve("store.json.next"));

    for (ApiClient.Answer answer :
        List.of(
            api.call("POST /api/rate-rules", rule("lost", 1)),
            api.call("POST /api/rate-rules/deploy"))) {
      assertThat(answer.status()).isEqualTo(507);
      assertThat(answer.at("/details")).contains("nothing was changed");
    }
    assertThat(drafted()).containsExactly("deployed=1", "drafted=1");
    assertThat(inForce()).containsExactly("deployed=1");
    assertThat(data().resolve("store.json")).hasBinaryContent(stored);
    assertThat(data().resolve("revisions").toFile().list()).hasSize(2);

    Files.delete(obstacle);
    assertThat(deploy().path("revision").asInt()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          store.json         | ''                   | damaged
          store.json         | {"format":1,"draft": | damaged
          store.json         | {"format":1}         | damaged
          store.json         | {"format":2}         | newer Headgate
          last-revision.json | {"format":2}         | newer Headgate
          """)
  void aFileThatCannotBeReadStopsTheStartUntouched(String name, String content, String message)
      throws IOException {
    deployOneAndDraftAnother();
    stop();
    Files.writeString(data().resolve(name), content);
    assertThatThrownBy(this::start)
        .isInstanceOf(StartupException.class)
        .hasMessageContainingAll(name, message);
    assertThat(data().resolve(name)).hasContent(content);
  }

  @Test
  void aTamperedRevisionIsMendedFromTheOtherCopyOrRefused() throws IOException {
    deployOneAndDraftAnother();
    Path revision = data().resolve("revisions/" + enforced().contentHash() + ".json");
    String tampered = Files.readString(revision).replace("\"events\":1", "\"events\":7");
    stop();
    Files.writeString(revision, tampered);
    start();
    assertThat(inForce()).containsExactly("deployed=1");

    stop();
    Files.writeString(revision, tampered);
    Files.delete(data().resolve("last-revision.json"));
    assertThatThrownBy(this::start)
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("damaged");
  }

  @Test
  void withoutItsStoreANodeGoesOnWithItsLastRevision() throws IOException {
    deployOneAndDraftAnother();
    stop();
    Files.delete(data().resolve("store.json"));
    start();
    assertThat(drafted()).containsExactly("deployed=1");
    assertThat(api.ok("GET /api/revisions").findValuesAsText("revision")).containsExactly("2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"store.json", "rate-limits.json"})
  void zonesAreMigratedOnce(String name) throws IOException {
    String zones =
        "{\"zones\": [{\"name\": \"sonarr\", \"events\": 300, \"window\": \"1m\", \"enabled\": true}]}";
    Files.writeString(Files.createDirectory(data()).resolve(name), zones);
    start();
    assertThat(inForce()).containsExactly("sonarr=300");
    assertThat(api.call("GET /api/rate-rules/sonarr").at("/service")).isEqualTo("sonarr.*");
    assertThat(data().resolve(name + ".v1.bak")).hasContent(zones);

    api.ok("DELETE /api/rate-rules/sonarr");
    deploy();
    start();
    assertThat(inForce()).isEmpty();
  }

  private void deployOneAndDraftAnother() {
    start();
    create(rule("deployed", 1));
    deploy();
    create(rule("drafted", 1));
  }
}
