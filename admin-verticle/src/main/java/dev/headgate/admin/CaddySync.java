package dev.headgate.admin;

import dev.headgate.admin.policy.DeployHook;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.policy.ActivePolicy;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Text;
import dev.headgate.formats.caddy.CaddyExport;
import dev.headgate.formats.caddy.CaddyFolder;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes each revision as Caddy's files, and has Caddy load them. */
final class CaddySync implements DeployHook {
  private static final Logger log = LoggerFactory.getLogger(CaddySync.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final int MAX_ANSWER_CHARS = 1000;

  private final Path folder;
  private final @Nullable URI admin;
  private final @Nullable Path givenCaddyfile;
  private @Nullable HttpClient client;

  private CaddySync(Path folder, NodeSettings settings) {
    this.folder = folder;
    this.admin = settings.get(Settings.CADDY_ADMIN).orElse(null);
    this.givenCaddyfile = settings.get(Settings.CADDYFILE).orElse(null);
  }

  static Optional<DeployHook> of(NodeSettings settings) {
    return settings.get(Settings.CADDY_DIR).map(folder -> new CaddySync(folder, settings));
  }

  @Override
  public List<String> deployed(ActivePolicy active) throws IOException {
    String caddyfile = caddyfile();
    CaddyExport export =
        CaddyExport.of(
            Document.of(active.revision().policy()), active.policy(), caddyfile, Instant.now());
    export.findings().stream()
        .filter(finding -> !export.losses().contains(finding))
        .forEach(finding -> log.info("Caddy's files: {}", finding));
    List<Path> written;
    try {
      written = CaddyFolder.write(folder, export);
    } catch (IOException failed) {
      throw new IOException("cannot write to " + folder + ": " + UserFiles.reason(failed), failed);
    }
    if (admin != null) {
      reload(admin, caddyfile);
    }
    if (!export.losses().isEmpty()) {
      throw new IOException(
          export.losses().stream()
              .map(loss -> loss.problem().toString())
              .collect(Collectors.joining("; ", "Caddy's files lack ", "")));
    }
    return written.stream().map(Path::toString).toList();
  }

  /**
   * One that was not named is used only if it imports such files, lest Caddy be given a stranger's.
   */
  private String caddyfile() throws IOException {
    if (givenCaddyfile != null) {
      return text(givenCaddyfile);
    }
    for (Path usual :
        List.of(
            folder.resolve("Caddyfile"),
            folder.toAbsolutePath().resolveSibling("Caddyfile"),
            Path.of("/etc/caddy/Caddyfile"))) {
      String text = Files.isReadable(usual) ? text(usual) : "";
      if (text.lines().anyMatch(line -> line.matches("\\s*import\\s.*(_rl|\\*).*\\.caddy.*"))) {
        return text;
      }
    }
    return "";
  }

  private static String text(Path file) throws IOException {
    return Text.decode(file.toString(), UserFiles.read(file)).content();
  }

  /** Caddy reads imports only while it adapts a Caddyfile, so it has to be sent one. */
  private void reload(URI endpoint, String caddyfile) throws IOException {
    if (caddyfile.isBlank()) {
      throw new IOException(
          "Caddy was not reloaded: no Caddyfile that imports the files was found; give --caddyfile");
    }
    HttpRequest load =
        HttpRequest.newBuilder(endpoint.resolve("/load"))
            .timeout(TIMEOUT)
            .header("Content-Type", "text/caddyfile")
            .POST(HttpRequest.BodyPublishers.ofString(caddyfile))
            .build();
    if (client == null) {
      client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .connectTimeout(TIMEOUT)
              .build();
    }
    HttpResponse<String> answer;
    try {
      answer =
          client
              .sendAsync(load, HttpResponse.BodyHandlers.ofString())
              .get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new IOException("Caddy's reload was interrupted", interrupted);
    } catch (ExecutionException | TimeoutException failed) {
      throw new IOException("Caddy was not reloaded: " + endpoint + " does not answer", failed);
    }
    // With warnings to send first, Caddy has begun a 200 by the time that loading fails.
    if (answer.statusCode() != 200 || answer.body().contains("{\"error\":")) {
      String reason =
          answer.body().substring(Math.max(0, answer.body().indexOf("{\"error\":"))).strip();
      throw new IOException(
          "Caddy refused the reload: "
              + reason.substring(0, Math.min(reason.length(), MAX_ANSWER_CHARS)));
    }
  }
}
