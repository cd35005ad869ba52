package dev.headgate.cli.e2e;

import dev.headgate.testkit.FreePorts;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** The base of end-to-end tests: a working folder, two free ports, an upstream and a client. */
abstract class Sandbox {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @TempDir Path folder;
  final int proxyPort = FreePorts.next();
  final int adminPort = FreePorts.next();
  final Origin origin = new Origin();
  final Map<String, String> environment = new HashMap<>();
  final List<String> jvmFlags = new ArrayList<>(List.of("-XX:TieredStopAtLevel=1"));

  /** A command that runs Java, such as {@code nsenter}; none by default. */
  final List<String> launcher = new ArrayList<>();

  private final List<Headgate> started = new ArrayList<>();

  @AfterEach
  final void endEverything() throws InterruptedException {
    for (Headgate process : started) {
      process.kill();
    }
    origin.close();
  }

  final Headgate headgate(String... arguments) throws IOException {
    return java(List.of("-jar", Headgate.JAR), List.of(arguments));
  }

  final Headgate java(List<String> program, List<String> arguments) throws IOException {
    Headgate process = new Headgate(folder, environment, launcher, jvmFlags, program, arguments);
    started.add(process);
    return process;
  }

  /** Starts {@code run} on the free ports, in front of the origin. */
  final Headgate run(String... flags) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("run", "--upstream", origin.url()));
    arguments.addAll(
        List.of("--listen", "127.0.0.1:" + proxyPort, "--admin-listen", "127.0.0.1:" + adminPort));
    arguments.addAll(List.of(flags));
    return headgate(arguments.toArray(String[]::new));
  }

  final void write(String name, String content) throws IOException {
    Files.writeString(folder.resolve(name), content);
  }

  final List<Integer> statuses(int count) {
    return IntStream.range(0, count).mapToObj(i -> status(proxyPort, "/")).toList();
  }

  static int status(int port, String target) {
    return get(port, target).join().statusCode();
  }

  static CompletableFuture<HttpResponse<String>> get(int port, String target) {
    return send(request(port, target));
  }

  static HttpRequest.Builder request(int port, String target) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + target))
        .timeout(Headgate.PATIENCE);
  }

  static CompletableFuture<HttpResponse<String>> send(HttpRequest.Builder request) {
    return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
  }
}
