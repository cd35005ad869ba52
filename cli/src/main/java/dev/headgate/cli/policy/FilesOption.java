package dev.headgate.cli.policy;

import dev.headgate.cluster.policy.CarriedFiles;
import dev.headgate.cluster.policy.FilesDirectory;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.PolicyReader;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --files-dir}, as a {@code @Mixin} of the commands that read a policy from a file. */
public final class FilesOption {
  @Option(
      names = "--files-dir",
      paramLabel = "DIR",
      description = "The only folder from which the policy may name files. Default: its own.")
  private @Nullable Path folder;

  /** Reads the document of a policy file, with the lists, keys and database that it names. */
  public Policy read(Document document, Path policyFile) {
    return PolicyReader.read(
        document, new CarriedFiles(Map.of(), FilesDirectory.beside(policyFile, folder)));
  }

  public Policy read(Path policyFile) {
    return read(PolicyFiles.open(policyFile), policyFile);
  }
}
