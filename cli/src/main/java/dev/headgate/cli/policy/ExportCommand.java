package dev.headgate.cli.policy;

import dev.headgate.cluster.files.UserFiles;
import dev.headgate.engine.document.Document;
import dev.headgate.formats.caddy.CaddyExport;
import dev.headgate.formats.caddy.CaddyFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code headgate export}. */
@Command(
    name = "export",
    header = "Write a policy as files for caddy-ratelimit, one for each service.",
    footer = {
      "",
      "Example:",
      "  headgate export --to caddy --policy policy.yaml --out /data/caddy/rl"
    })
public final class ExportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--to", required = true, paramLabel = "FORMAT", description = "caddy.")
  private String format;

  @Option(names = "--policy", required = true, paramLabel = "FILE", description = "The policy.")
  private Path policyFile;

  @Mixin private FilesOption namedFiles;

  @Option(
      names = "--out",
      required = true,
      defaultValue = "${env:WAF_RATELIMIT_DIR}",
      paramLabel = "DIR",
      description = "Where the files go. Default: WAF_RATELIMIT_DIR.")
  private Path folder;

  @Option(
      names = "--caddyfile",
      paramLabel = "FILE",
      description = "Services that it imports a file for get a default rule if they have none.")
  private @Nullable Path caddyfile;

  @Option(names = "--partial", description = "Write the files even if they lack some of the rules.")
  private boolean partial;

  @Override
  public Integer call() {
    if (!format.equalsIgnoreCase("caddy")) {
      throw new ParameterException(spec.commandLine(), "--to: the only format is caddy");
    }
    PrintWriter err = spec.commandLine().getErr();
    Document document = PolicyFiles.open(policyFile);
    document.warnings().forEach(warning -> err.println("warning: " + warning));
    String imports = caddyfile == null ? "" : PolicyFiles.source(caddyfile).text().content();
    CaddyExport export =
        CaddyExport.of(document, namedFiles.read(document, policyFile), imports, Instant.now());
    export.findings().forEach(err::println);
    if (!export.losses().isEmpty() && !partial) {
      err.println(
          "Nothing was written, since rules would be missing. Add --partial to do without them.");
      return 1;
    }
    try {
      CaddyFolder.write(folder, export).forEach(spec.commandLine().getOut()::println);
      return 0;
    } catch (IOException failed) {
      err.println("cannot write to " + folder + ": " + UserFiles.reason(failed));
      return 1;
    }
  }
}
