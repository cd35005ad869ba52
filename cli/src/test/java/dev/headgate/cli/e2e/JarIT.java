package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class JarIT extends Sandbox {

  @Test
  void knowsItsVersion() throws Exception {
    Headgate process = headgate("--version");

    assertThat(process.exitCode()).isZero();
    assertThat(process.stdout().strip()).matches("headgate \\d+\\.\\d+\\.\\d+.*");
  }

  @Test
  void checkDoesNotPayForLoadingVertx() throws Exception {
    write("policy.yaml", "rules: [{name: a, events: 1, window: 1m}]");
    jvmFlags.add("-Xlog:class+load:file=classes.txt");

    assertThat(headgate("check", "policy.yaml").exitCode()).isZero();
    assertThat(folder.resolve("classes.txt"))
        .content()
        .contains("PolicyReader")
        .doesNotContain(" io.vertx.", " io.netty.");
  }
}
