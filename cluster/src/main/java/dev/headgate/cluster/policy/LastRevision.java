package dev.headgate.cluster.policy;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.policy.StoredJson.NewerFormatException;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The revision in force, on this node's disk, so that it can start with no admin. It blocks. */
final class LastRevision {
  private static final Logger log = LoggerFactory.getLogger(LastRevision.class);
  private static final String FILE = "last-revision.json";

  private final DataDirectory directory;
  private volatile @Nullable Revision onDisk;

  LastRevision(DataDirectory directory) {
    this.directory = directory;
  }

  synchronized Optional<Revision> load() {
    try {
      Optional<byte[]> stored = directory.read(FILE);
      onDisk = stored.isEmpty() ? null : Revision.fromJson(stored.get());
    } catch (NewerFormatException e) {
      throw new StartupException(
          "%s was %s; upgrade, or use another --data-dir"
              .formatted(directory.resolve(FILE), e.getMessage()),
          e);
    } catch (IOException e) {
      log.error(
          "{}: {}. The node needs its policy from an admin or another node",
          directory.resolve(FILE),
          UserFiles.reason(e));
    }
    return Optional.ofNullable(onDisk);
  }

  /** Whether the disk has this revision or a newer one. This alone does not block. */
  boolean has(Revision revision) {
    Revision stored = onDisk;
    return stored != null && !revision.supersedes(stored);
  }

  /** A failure does not stop the revision from being enforced; the next call tries again. */
  synchronized void keep(Revision revision) {
    if (has(revision)) {
      return;
    }
    try {
      directory.write(FILE, revision.toJson());
      onDisk = revision;
    } catch (IOException e) {
      log.debug("Cannot write {}: {}", directory.resolve(FILE), UserFiles.reason(e));
    }
  }
}
