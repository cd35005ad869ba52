package dev.headgate.cli.policy;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.decision.Explanation;
import dev.headgate.engine.decision.Explanation.Step;
import dev.headgate.engine.decision.Hit;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.SampleRequest;
import dev.headgate.engine.request.Request;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code headgate explain}. */
@Command(
    name = "explain",
    header = "Show what each rule of a policy makes of a request.",
    description = "Nothing is sent anywhere, and the client is taken to have spent nothing yet.",
    sortOptions = false,
    footer = {
      "",
      "Example:",
      "  headgate explain --policy policy.yaml -X POST --ip 203.0.113.9 https://example.com/login"
    })
public final class ExplainCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Option(names = "--policy", required = true, paramLabel = "FILE", description = "The policy.")
  private Path policyFile;

  @Mixin private FilesOption namedFiles;

  @Option(
      names = {"-X", "--method"},
      paramLabel = "METHOD",
      description = "Default: ${DEFAULT-VALUE}.")
  private String method = "GET";

  @Option(
      names = {"-H", "--header"},
      paramLabel = "HEADER",
      description = "As 'Name: value'. May be repeated.")
  private List<String> headers = new ArrayList<>();

  @Option(
      names = "--ip",
      paramLabel = "IP",
      description = "The address that connects. Default: ${DEFAULT-VALUE}.")
  private String ip = SampleRequest.DEFAULT_PEER;

  @Parameters(paramLabel = "URL", description = "A URL, or only a path.")
  private String url;

  @Override
  public void run() {
    SampleRequest sample = sample();
    CompiledPolicy policy = CompiledPolicy.of(namedFiles.read(policyFile), KeyHasher.random());
    Request request = policy.request(sample);
    Explanation explanation = Explanation.of(policy, request, System.currentTimeMillis());
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "%s %s on %s from %s%n%n",
        request.method(), request.path(), request.host(), request.client());
    if (!explanation.ruleSetLog().isEmpty()) {
      out.println("ruleset:");
      explanation.ruleSetLog().forEach(line -> out.println("  " + line));
      out.println();
    }
    explanation.steps().forEach(step -> print(step, out));
    out.println(verdict(explanation.decision()));
  }

  private SampleRequest sample() {
    try {
      return SampleRequest.of(
          method, url, headers.stream().map(SampleRequest::header).toList(), ip);
    } catch (IllegalArgumentException invalid) {
      throw new ParameterException(spec.commandLine(), invalid.getMessage(), invalid);
    }
  }

  private static void print(Step step, PrintWriter out) {
    out.printf("%s: %s%n", step.rule().name(), step.matched() ? "matched" : "not matched");
    out.println("  why     " + step.reason());
    Quota quota = step.rule().quota();
    if (step.key() != null && quota != null) {
      out.println("  key     " + quota.key() + " = " + step.key());
    }
    if (quota != null) {
      out.println("  limit   " + quota.describe());
    }
    out.printf("  action  %s%n%n", Field.word(step.action()));
  }

  private static String verdict(Decision decision) {
    Hit refusal = decision.refusedBy();
    if (refusal != null) {
      return "Refused with " + decision.status() + " by " + refusal.rule().name() + ".";
    }
    boolean limited = decision.hits().stream().anyMatch(hit -> hit.action().refuses());
    if (!limited && decision.ruleSetRun() != null) {
      return "Allowed, by the rule set's steps above.";
    }
    return limited
        ? "Allowed, until a matched limit is used up."
        : "Allowed, and no limit applies.";
  }
}
