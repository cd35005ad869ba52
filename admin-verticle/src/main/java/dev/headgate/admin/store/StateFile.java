package dev.headgate.admin.store;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.policy.StoredJson.NewerFormatException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The store's state on this node's disk. A write has two steps, so that a full disk shows before
 * the cluster hears of a change, and the file never holds one that the cluster turned down.
 */
final class StateFile {
  static final String NAME = "store.json";
  private static final String STAGED = NAME + ".next";

  private final DataDirectory directory;

  StateFile(DataDirectory directory) {
    this.directory = directory;
  }

  Optional<StoreState> read() {
    try {
      Optional<byte[]> stored = directory.read(NAME);
      return stored.isEmpty() || ZonesFile.isOne(stored.get())
          ? Optional.empty()
          : Optional.of(StoreState.fromJson(stored.get()));
    } catch (IOException e) {
      throw unusable(directory.resolve(NAME), e);
    }
  }

  void stage(byte[] state) throws IOException {
    directory.write(STAGED, state);
  }

  void confirm() throws IOException {
    directory.rename(STAGED, NAME);
  }

  void write(byte[] state) throws IOException {
    directory.write(NAME, state);
  }

  static StartupException unusable(Path file, IOException cause) {
    return new StartupException(
        cause instanceof NewerFormatException
            ? "%s was %s; upgrade, or use another --data-dir".formatted(file, cause.getMessage())
            : "%s: %s; restore it from a backup, or move %s away to go on without the history"
                .formatted(file, UserFiles.reason(cause), NAME),
        cause);
  }
}
