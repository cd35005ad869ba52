package dev.headgate.cluster.bans;

import static java.util.Comparator.comparing;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.engine.ban.Ban;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's copy of the bans on its disk. Its methods block. */
final class BanFile {
  private static final Logger log = LoggerFactory.getLogger(BanFile.class);
  private static final String NAME = "bans.jsonl";

  private final DataDirectory directory;

  BanFile(DataDirectory directory) {
    this.directory = directory;
  }

  /** A damaged file is set aside, since the limits that earned its bans still hold without it. */
  List<Ban> load() {
    try {
      return loadOrSetAside();
    } catch (IOException e) {
      throw new StartupException(directory.resolve(NAME) + ": " + UserFiles.reason(e), e);
    }
  }

  private List<Ban> loadOrSetAside() throws IOException {
    InputStream content;
    try {
      content = Files.newInputStream(directory.resolve(NAME));
    } catch (NoSuchFileException firstStart) {
      return List.of();
    }
    try (content) {
      // Operators' bans come last, or they would take places that the automatic ones need.
      return BanCodec.read(content).stream()
          .sorted(comparing(ban -> ban.origin() == Ban.Origin.OPERATOR))
          .toList();
    } catch (BanCodec.NewerFormatException newer) {
      throw new StartupException(directory.resolve(NAME) + ": " + newer.getMessage(), newer);
    } catch (BanCodec.DamagedException damaged) {
      Path aside = directory.resolve(NAME + ".damaged");
      Files.move(directory.resolve(NAME), aside, StandardCopyOption.REPLACE_EXISTING);
      log.error(
          "The stored bans are damaged, and were moved to {}; this node starts without them",
          aside);
      return List.of();
    }
  }

  void save(List<Ban> bans) throws IOException {
    directory.write(NAME, out -> BanCodec.write(bans, out));
  }
}
