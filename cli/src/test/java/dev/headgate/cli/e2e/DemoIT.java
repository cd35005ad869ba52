package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.testkit.ExternalTool;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class DemoIT extends Sandbox {

  @Test
  void twoDemosRunAtOnceAndTheCurlLineEarnsA429() throws Exception {
    ExternalTool.require("curl");
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    jvmFlags.add("-Djava.io.tmpdir=" + temporary);
    Headgate first = headgate("demo").awaitOutput("Ctrl-C");
    Headgate second = headgate("demo").awaitOutput("Ctrl-C");

    assertThat(second.stdout()).contains("100 x 200, 30 x 429", "5 x 200, 15 x 429", "3 x 403");
    String curl =
        second.stdout().lines().filter(line -> line.contains("curl ")).findFirst().orElseThrow();
    ProcessBuilder shell = new ProcessBuilder("sh", "-c", curl);
    shell.environment().put("no_proxy", "*");
    assertThat(new String(shell.start().getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .isEqualToIgnoringWhitespace("100 200 1 429");

    assertThat(first.terminate().exitCode()).isZero();
    assertThat(second.terminate().exitCode()).isZero();
    assertThat(temporary).isEmptyDirectory();
    assertThat(folder.resolve("data")).doesNotExist();
  }
}
