package dev.headgate.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Simulation;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Problem;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.PolicyReader;
import dev.headgate.engine.policy.SampleRequest;
import dev.headgate.formats.logs.Detail;
import dev.headgate.formats.logs.LogReader;
import dev.headgate.formats.logs.NginxFormat;
import dev.headgate.formats.logs.Traffic;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whatever a file holds, it gives a result that works or an error in our own words. For a longer
 * search, run with {@code -Dfuzz.rounds=100000}.
 */
class FuzzTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 300);
  private static final SampleRequest REQUEST =
      SampleRequest.of("POST", "https://example.com/api/v1", List.of(), "203.0.113.1");

  private final Map<String, String> inputsByFault = new TreeMap<>();
  private int results;

  @ParameterizedTest
  @MethodSource("dev.headgate.formats.Samples#ruleFiles")
  void ruleFiles(String name) {
    Source sample = Source.of(name, Samples.text(name));
    enforce(sample);
    Mutations mutations = new Mutations(Samples.text(name));
    boolean isTree = name.matches(".*\\.(yaml|json)");

    for (int round = 0; round < ROUNDS; round++) {
      String text =
          isTree && round % 2 == 0 ? mutations.nextOf(sample.document().root()) : mutations.next();
      attempt(text, () -> enforce(Source.of(name, text)));
    }

    assertThat(inputsByFault).isEmpty();
    assertThat(results).isBetween(ROUNDS / 50, ROUNDS - ROUNDS / 50);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void logs(boolean withFormat) {
    Mutations lines = new Mutations(Samples.text("access.log"));
    String format =
        "$remote_addr - $remote_user [$time_local] \"$request\" $status $request_time \"$http_referer\"";
    Mutations formats = new Mutations(format);

    for (int round = 0; round < 10 * ROUNDS; round++) {
      String log = lines.next();
      String given = round % 2 == 0 ? format : formats.next();
      attempt(given + "\n" + log, () -> sort(log, withFormat ? given : null));
    }

    assertThat(inputsByFault).isEmpty();
    assertThat(results).isGreaterThan(ROUNDS);
  }

  private static void enforce(Source source) {
    Imported imported = Imports.read(source, Surroundings.NONE);
    Policy policy = PolicyReader.read(imported.partial());
    CompiledPolicy compiled = CompiledPolicy.of(policy, new KeyHasher(1, 2));
    new Simulation(100).decide(compiled, compiled.request(REQUEST), 1_700_000_000_000L);
    try {
      PolicyReader.read(YamlWriter.write(imported.partial().root()));
    } catch (InvalidDocumentException unreadable) {
      throw new IllegalStateException("the printed policy cannot be read back", unreadable);
    }
  }

  private static void sort(String log, @Nullable String format) {
    NginxFormat parsed;
    try {
      parsed = format == null ? null : NginxFormat.parse(format);
    } catch (IllegalArgumentException refused) {
      assertThat(refused).hasMessageContaining("the format");
      return;
    }
    try (Traffic traffic = new Traffic(1 << 20, Path.of("never-used"))) {
      new LogReader(parsed, Set.of(Detail.EVERY_HEADER))
          .read("a.log", new ByteArrayInputStream(log.getBytes(UTF_8)), traffic::add);
      traffic.forEach(request -> assertThat(request.target()).isNotEmpty());
    } catch (IOException unreadable) {
      assertThat(unreadable).hasMessageStartingWith("no line of it");
    }
  }

  private void attempt(String input, Runnable reading) {
    try {
      reading.run();
      results++;
    } catch (InvalidDocumentException refused) {
      for (Problem problem : refused.problems()) {
        if (problem
            .message()
            .matches("(?s)|null|.*(Exception|java\\.|For input string|out of bounds).*")) {
          inputsByFault.putIfAbsent(problem.message(), input);
        }
      }
    } catch (RuntimeException fault) {
      Stream.of(fault.getStackTrace())
          .filter(frame -> frame.getClassName().startsWith("dev.headgate"))
          .findFirst()
          .ifPresentOrElse(
              frame ->
                  inputsByFault.putIfAbsent(
                      fault.getClass() + " at " + frame,
                      fault + "\n" + fault.getCause() + "\n" + input),
              () -> inputsByFault.putIfAbsent(fault.toString(), input));
    }
  }
}
