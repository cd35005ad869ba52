package dev.headgate.cluster.launch;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.settings.UsageException;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Spelling;
import java.io.PrintWriter;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** What the command lines of all jars share: help, version, error lines and exit codes. */
public final class Commands {
  private static final int REFUSED = 1;
  private static final int HELP_WIDTH = 100;

  private Commands() {}

  public static CommandLine of(Object command) {
    LibraryFlags.apply();
    CommandLine line = new CommandLine(command);
    addHelp(line);
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpWidth(HELP_WIDTH)
        .setUsageHelpLongOptionsMaxWidth(28)
        .setParameterExceptionHandler((mistake, args) -> reportUsage(mistake))
        .setExecutionStrategy(Commands::execute)
        .setExecutionExceptionHandler(Commands::reportFailure);
  }

  /** Files within every bound can still outgrow a small heap. */
  private static int execute(ParseResult parsed) {
    try {
      return new CommandLine.RunLast().execute(parsed);
    } catch (OutOfMemoryError full) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      parsed
          .commandSpec()
          .commandLine()
          .getErr()
          .println(
              "headgate: this needs more than the heap's "
                  + megabytes
                  + " MB; give Java more with -Xmx");
      return REFUSED;
    }
  }

  private static void addHelp(CommandLine line) {
    String version = Commands.class.getPackage().getImplementationVersion();
    line.getCommandSpec()
        .mixinStandardHelpOptions(true)
        .version("headgate " + Objects.requireNonNullElse(version, "(unpackaged)"));
    line.getSubcommands().values().stream().distinct().forEach(Commands::addHelp);
  }

  private static int reportUsage(ParameterException mistake) {
    CommandSpec command = mistake.getCommandLine().getCommandSpec();
    String problem =
        mistake instanceof UnmatchedArgumentException unknown && !unknown.getUnmatched().isEmpty()
            ? describeUnknown(unknown.getUnmatched().get(0), command)
            : mistake.getMessage();
    PrintWriter err = mistake.getCommandLine().getErr();
    err.println("headgate: " + problem);
    err.println("See '" + command.qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  private static String describeUnknown(String word, CommandSpec command) {
    if (word.startsWith("-")) {
      return unknown("option", word.replaceFirst("=.*", ""), command.optionsMap().keySet());
    }
    return command.subcommands().isEmpty()
        ? "unexpected argument '" + word + "'"
        : unknown("command", word, command.subcommands().keySet());
  }

  private static String unknown(String kind, String word, Collection<String> known) {
    Optional<String> near = Spelling.nearest(word, known);
    return "unknown %s '%s'%s"
        .formatted(kind, word, near.map(n -> "; did you mean " + n + "?").orElse(""));
  }

  /** Anything but a user's mistake is thrown on, since a bug report needs its stack trace. */
  private static int reportFailure(Exception failure, CommandLine line, ParseResult parsed)
      throws Exception {
    if (!(failure instanceof StartupException || failure instanceof InvalidDocumentException)) {
      throw failure;
    }
    String.valueOf(failure.getMessage())
        .lines()
        .forEach(text -> line.getErr().println("headgate: " + text));
    return failure instanceof UsageException ? ExitCode.USAGE : REFUSED;
  }
}
