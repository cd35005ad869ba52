package dev.headgate.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.FileWatch;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.engine.decision.PolicyTests;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.policy.PolicyReader;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file of {@code --policy}. A bad version stops a start, but never a running node. */
final class PolicyFile implements FileWatch.Listener {
  private static final Logger log = LoggerFactory.getLogger(PolicyFile.class);

  private final Path file;
  private final Deployer deployer;

  PolicyFile(Path file, Deployer deployer) {
    this.file = file;
    this.deployer = deployer;
  }

  Future<?> deployAndWatch(Vertx vertx) {
    return vertx
        .executeBlocking(this::readAtStart)
        .compose(
            first ->
                deploy(first.policy())
                    .onSuccess(
                        done -> new FileWatch(List.of(file), first.contents(), this).start(vertx)));
  }

  @Override
  public void changed(List<byte[]> contents) {
    try {
      deploy(validate(contents.get(0)))
          .onFailure(failure -> unreadable(file + ": " + failure.getMessage()));
    } catch (UnusableException e) {
      unreadable(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void unreadable(String problem) {
    log.error(
        "The policy file cannot be used, so the last good policy stays in force: {}", problem);
  }

  private FirstVersion readAtStart() {
    try {
      byte[] content = UserFiles.read(file);
      return new FirstVersion(List.of(content), validate(content));
    } catch (IOException | UnusableException e) {
      throw new StartupException(String.valueOf(e.getMessage()), e);
    }
  }

  private JsonNode validate(byte[] content) throws UnusableException {
    try {
      Document document = Document.parse(file.toString(), content);
      List<String> failures = PolicyTests.failures(PolicyReader.read(document));
      if (!failures.isEmpty()) {
        throw new UnusableException(
            failures.stream()
                .map(failure -> file + ": " + failure)
                .collect(Collectors.joining("\n")));
      }
      document.warnings().forEach(warning -> log.warn("{}", warning));
      return document.root();
    } catch (InvalidDocumentException e) {
      throw new UnusableException(String.valueOf(e.getMessage()));
    }
  }

  private Future<?> deploy(JsonNode policy) {
    return deployer.deploy(policy, "file", "from " + file);
  }

  private record FirstVersion(List<byte[]> contents, JsonNode policy) {}

  private static final class UnusableException extends Exception {
    UnusableException(String problems) {
      super(problems);
    }
  }
}
