package dev.headgate.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.net.AdminTokens;
import dev.headgate.cluster.settings.Secret;
import dev.headgate.engine.document.Document;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Calls the admin API of an embedded node, with its admin token. */
public record ApiClient(String base, Map<String, String> headers) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  public record Answer(int status, String text, java.net.http.HttpHeaders headers) {
    public JsonNode json() {
      return Document.parse("answer", text.getBytes(UTF_8)).root();
    }

    public String at(String pointer) {
      return json().at(pointer).asText();
    }

    public String header(String name) {
      return headers.firstValue(name).orElse("");
    }
  }

  public static ApiClient of(EmbeddedNode node) {
    ApiClient anonymous = new ApiClient("http://" + node.adminAddress(), Map.of());
    try {
      Optional<String> given = node.node().settings().secret(Secret.ADMIN_TOKEN);
      String token =
          given.isPresent()
              ? given.get()
              : Files.readString(node.node().dataDirectory().resolve(AdminTokens.FILE));
      return anonymous.with("Authorization", "Bearer " + token.strip());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public ApiClient with(String header, String value) {
    Map<String, String> all = new HashMap<>(headers);
    all.put(header, value);
    return new ApiClient(base, all);
  }

  /** Takes a line such as {@code GET /api/policy}. */
  public Answer call(String line) {
    return call(line, "");
  }

  public Answer call(String line, String body) {
    String[] words = line.split(" ", 2);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + words[1]))
            .timeout(Duration.ofSeconds(60))
            .method(words[0], BodyPublishers.ofString(body));
    headers.forEach(request::header);
    HttpResponse<String> response =
        HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
    return new Answer(response.statusCode(), response.body(), response.headers());
  }

  /** The answer's body, once it is certain that the call succeeded. */
  public JsonNode ok(String line, String body) {
    Answer answer = call(line, body);
    assertThat(answer.status()).as("%s: %s", line, answer.text()).isBetween(200, 201);
    return answer.json();
  }

  public JsonNode ok(String line) {
    return ok(line, "");
  }
}
