package dev.headgate.cli.replay;

import dev.headgate.formats.logs.Detail;
import dev.headgate.formats.logs.LogReader;
import dev.headgate.formats.logs.NginxFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The options that say which logs to read, and how. */
final class LogOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "LOG",
      description =
          "Access logs in any order, plain or gzipped: common, combined, Caddy's JSON or"
              + " Headgate's own. - is stdin.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "The nginx log_format that the logs were written in.")
  private @Nullable String format;

  /** The caller closes the logs. Headers other than the wanted ones are dropped. */
  Logs read(Set<Detail> wanted, String defaultHost) {
    Logs logs =
        new Logs(
            new LogReader(nginxFormat(), wanted),
            defaultHost,
            Progress.onTerminal(spec.commandLine().getErr()));
    try {
      logs.read(names);
      return logs;
    } catch (RuntimeException failure) {
      logs.close();
      throw failure;
    }
  }

  private @Nullable NginxFormat nginxFormat() {
    try {
      return format == null || format.equals("combined") ? null : NginxFormat.parse(format);
    } catch (IllegalArgumentException unusable) {
      throw new ParameterException(
          spec.commandLine(), "--log-format: " + unusable.getMessage(), unusable);
    }
  }
}
