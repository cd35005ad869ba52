package dev.headgate.cli.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.headgate.testkit.ExternalTool;
import dev.headgate.testkit.FreePorts;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Real nginx and Headgate run one file and get the same requests. Rates are one a minute, so that
 * no permit comes back during a run however busy the machine is.
 */
class NginxDifferentialIT extends Sandbox {
  private static final int REQUESTS = 120;
  private static final List<String> PATHS =
      List.of(
          "/",
          "/api",
          "/api/a",
          "/api/free",
          "/api/v2/a",
          "/api/v2/a.php",
          "/API/a",
          "//api/./a",
          "/static/a.php",
          "/a.PNG",
          "/%61pi/a");
  private static final List<String> HOSTS =
      List.of("a.test", "www.a.test", "b.test", "mail.c.test", "other");
  private static final List<String> HEADERS =
      List.of(
          "X-Key: one",
          "X-Key: ONE",
          "X-Key: two",
          "Authorization: Bearer t1",
          "Authorization: bearer t1",
          "Cookie: s=1",
          "X-Forwarded-For: 10.0.0.1",
          "X-Forwarded-For: 10.0.0.2, 127.0.0.2",
          "Accept: */*");

  @TestFactory
  Stream<DynamicTest> sameStatuses() throws Exception {
    String[] cases;
    try (InputStream in = getClass().getResourceAsStream("nginx-cases.conf")) {
      cases = new String(in.readAllBytes(), UTF_8).split("(?m)^## ", -1);
    }
    write("nginx.conf", "{}");
    Headgate node = run("--policy", "nginx.conf").awaitReady();
    return IntStream.range(1, cases.length)
        .mapToObj(
            number ->
                dynamicTest(
                    cases[number].lines().findFirst().orElseThrow(),
                    () -> compare(node, number, "# " + cases[number])));
  }

  private void compare(Headgate node, int number, String config) throws Exception {
    int port = FreePorts.next();
    String http =
        config
            .replace("ZONE", "z" + number)
            .replace("LISTEN", "listen 127.0.0.1:" + port)
            .replace("PASS", "proxy_pass " + origin.url() + ";");
    String temporary =
        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
            .map(kind -> kind + "_temp_path tmp;")
            .collect(Collectors.joining());
    write(
        "nginx.conf",
        "daemon off; master_process off; pid pid; events {}\nhttp { access_log off; "
            + temporary
            + "\n"
            + http
            + "}\n");
    Process nginx =
        new ProcessBuilder(
                ExternalTool.require("nginx").toString(),
                "-p",
                folder.toString(),
                "-c",
                "nginx.conf",
                "-e",
                "nginx.log")
            .start();
    try {
      node.awaitOutput("revision " + (number + 1) + " is in force");
      await()
          .atMost(Headgate.PATIENCE)
          .ignoreExceptions()
          .untilAsserted(() -> Wire.connect(port).close());
      if (config.contains("at once")) {
        String path = config.contains("limit_conn") ? "/held" : "/";
        List<Integer> expected = atOnce(port, path);
        assertThat(atOnce(proxyPort, path)).isEqualTo(expected).contains(503);
      } else {
        List<String> expected = inTurn(port, number);
        assertThat(inTurn(proxyPort, number)).containsExactlyElementsOf(expected);
        assertThat(expected)
            .anyMatch(line -> line.endsWith(" 200"))
            .anyMatch(line -> !line.endsWith(" 200"));
      }
    } finally {
      nginx.destroyForcibly().waitFor();
    }
  }

  private static List<String> inTurn(int port, long seed) throws IOException {
    Random random = new Random(seed);
    List<String> results = new ArrayList<>();
    for (int i = 0; i < REQUESTS; i++) {
      String line =
          pick(random, List.of("GET ", "POST "))
              + pick(random, PATHS)
              + pick(random, List.of("", "?u=1", "?u=2"));
      String[] head = {
        line + " HTTP/1.1",
        "Host: " + pick(random, HOSTS),
        pick(random, HEADERS),
        "Content-Length: 0"
      };
      InetAddress client =
          InetAddress.getByAddress(new byte[] {127, 0, 0, (byte) (1 + random.nextInt(3))});
      try (Wire wire = new Wire(new Socket(InetAddress.getLoopbackAddress(), port, client, 0))) {
        results.add(client + " " + List.of(head) + " " + statusOf(wire.sendHead(head)));
      }
    }
    return results;
  }

  /** Of eight requests, these configurations keep two waiting; the statuses of the other six. */
  private static List<Integer> atOnce(int port, String path) throws IOException {
    List<Wire> wires = new ArrayList<>();
    List<Integer> statuses = new CopyOnWriteArrayList<>();
    ExecutorService readers = Executors.newCachedThreadPool();
    try {
      for (int i = 0; i < 8; i++) {
        Wire wire = Wire.connect(port).sendHead("GET " + path + " HTTP/1.1", "Host: a.test");
        wires.add(wire);
        var unused = readers.submit(() -> statuses.add(statusOf(wire)));
      }
      await()
          .atMost(Headgate.PATIENCE)
          .during(Duration.ofMillis(200))
          .until(() -> statuses.size() == 6);
      return statuses.stream().sorted().toList();
    } finally {
      readers.shutdownNow();
      for (Wire wire : wires) {
        wire.close();
      }
    }
  }

  private static int statusOf(Wire wire) throws IOException {
    return Integer.parseInt(wire.readUntil("\r\n").split(" ", -1)[1]);
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
