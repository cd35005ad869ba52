package dev.headgate.cluster.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Moves a node's data out of the way, into a folder that would serve as a data directory. */
final class SetAside {
  private static final String FOLDER = "set-aside";

  /** What only makes sense within one cluster. Logs stay, and so does whatever users keep here. */
  private static final Pattern OF_THE_CLUSTER =
      Pattern.compile(
          "revisions|(last-revision|store|lineage)\\.json(\\.next)?|counters(-local)?\\.bin|bans\\.jsonl");

  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSSX", Locale.ROOT).withZone(ZoneOffset.UTC);

  private SetAside() {}

  /**
   * Gives the new folder, or nothing if there was no data. The identity is only copied, so after a
   * crash midway what is left is still known as foreign, and is moved at the next start.
   */
  static Optional<Path> everything(DataDirectory directory, Instant now) throws IOException {
    if (!Files.exists(directory.resolve(""))) {
      return Optional.empty(); // The disk was too full to make it.
    }
    List<Path> data;
    try (Stream<Path> entries = Files.list(directory.resolve(""))) {
      data =
          entries
              .filter(entry -> OF_THE_CLUSTER.matcher(entry.getFileName().toString()).matches())
              .toList();
    }
    if (data.isEmpty()) {
      return Optional.empty();
    }
    Path folder = Files.createDirectories(directory.resolve(FOLDER).resolve(STAMP.format(now)));
    Files.copy(directory.resolve(NodeIdentity.FILE), folder.resolve(NodeIdentity.FILE));
    for (Path entry : data) {
      Files.move(entry, folder.resolve(entry.getFileName()));
    }
    return Optional.of(folder);
  }
}
