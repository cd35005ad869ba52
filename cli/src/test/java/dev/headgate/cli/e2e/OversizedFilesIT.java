package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Past each bound in docs/limits.md, a file gets its one line, even in a small heap. */
class OversizedFilesIT extends Sandbox {
  private static final int MEGABYTE = 1 << 20;
  private static final String LIMIT = "limit_req_zone $host zone=a:1m rate=1r/s;\n";

  private final Map<String, String> messagesByFile = new LinkedHashMap<>();

  @Test
  void eachIsRefusedWithItsCause() throws Exception {
    documents();
    policies();
    otherSystems();
    jvmFlags.add("-Xmx256m");

    Headgate check =
        headgate(
            Stream.concat(Stream.of("check"), messagesByFile.keySet().stream())
                .toArray(String[]::new));

    assertThat(check.exitCode()).isOne();
    assertThat(check.stderr()).doesNotContain("heap", "\tat ");
    assertThat(check.stdout()).isEmpty();
    messagesByFile.forEach(
        (file, message) ->
            assertThat(check.stderr().lines().filter(line -> line.startsWith(file + ":")))
                .as(file)
                .anyMatch(line -> line.contains(message)));
  }

  @Test
  void aHeapThatIsTooSmallIsNamed() throws Exception {
    write("big.yaml", "# a comment\n".repeat(2 * MEGABYTE));
    jvmFlags.add("-Xmx32m");

    Headgate check = headgate("check", "big.yaml");

    assertThat(check.exitCode()).isOne();
    assertThat(check.stderr().lines())
        .singleElement()
        .asString()
        .endsWith("give Java more with -Xmx");
  }

  private void documents() throws IOException {
    refuse("large.yaml", "#".repeat(32 * MEGABYTE + 1), "larger than 32 MB");
    refuse("items.json", "{\"rules\": [" + "{},".repeat(10 * MEGABYTE), "more than 500,000 values");
    refuse("members.json", "{" + numbered(600_000, "\"k%d\": {},"), "more than 500,000 values");
    refuse("items.yaml", "rules:\n" + "- a\n".repeat(MEGABYTE), "more than 500,000 values");
    refuse("line.yaml", "a: " + "b".repeat(2 * MEGABYTE), "longer than 1,000,000 characters");
    refuse("deep.yaml", "- ".repeat(10_000), "64 levels deep");
    refuse(
        "aliases.yaml",
        "a: &a [" + "{},".repeat(9999) + "]\nb: [" + "*a,".repeat(9999) + "]",
        "aliases expand");
  }

  private void policies() throws IOException {
    refuse("rules.yaml", "rules:\n" + "- {}\n".repeat(10_001), "more than 10000 rules");
    refuse(
        "when.yaml",
        "rules: [{name: a, action: block, when: '" + "(".repeat(100_000) + "'}]",
        "64");
    refuse(
        "cycle.json",
        "{\"lists\": {\"a\": [\"b\"], \"b\": [\"a\"]}, \"phases\": {\"request\": [\"a\"]}}",
        "lists.");
    refuse("variables.yaml", "variables: {a: $b, b: $a}", "depends on itself");
    write("long.txt", "a\n".repeat(15 * MEGABYTE));
    refuse("list.yaml", "lists: {a: {file: long.txt}}", "more than 1,000,000 entries");
  }

  private void otherSystems() throws IOException {
    refuse("words.conf", LIMIT + "a;\n".repeat(2 * MEGABYTE), "more than 1,000,000 words");
    refuse("deep.conf", LIMIT + "a {".repeat(10_000), "48 deep");
    refuse("self.conf", LIMIT + "include self.conf;".repeat(2), "does a file include itself?");
    refuse("heavy.conf", LIMIT + "include heavy.conf;" + " ".repeat(MEGABYTE), "more than 32 MB");
    refuse(
        "words.caddy", "rate_limit {\n" + "a\n".repeat(2 * MEGABYTE), "more than 1,000,000 words");
    refuse("self.caddy", "import self.caddy\n", "does one import itself?");
    refuse(
        "snippets.caddy",
        "(s0) {\n}\n"
            + IntStream.range(0, 30)
                .mapToObj(n -> "(s%d) {\nimport s%d\nimport s%d\n}\n".formatted(n + 1, n, n))
                .collect(Collectors.joining())
            + "import s30\n",
        "too large");
  }

  private void refuse(String file, String content, String message) throws IOException {
    write(file, content);
    messagesByFile.put(file, message);
  }

  private static String numbered(int count, String format) {
    return IntStream.range(0, count)
        .mapToObj(n -> format.replace("%d", Integer.toString(n)))
        .collect(Collectors.joining());
  }
}
