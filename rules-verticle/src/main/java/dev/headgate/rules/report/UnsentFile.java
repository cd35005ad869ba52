package dev.headgate.rules.report;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Call;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.UserFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps, from a stop to the next start, what no analytics node has taken. Its methods block. */
final class UnsentFile {
  static final String NAME = "events-unsent.json";
  private static final Logger log = LoggerFactory.getLogger(UnsentFile.class);
  private static final int FORMAT = 1;

  record Content(int format, List<Batch> unanswered, List<Batch> waiting) {
    Content {
      unanswered = List.copyOf(unanswered);
      waiting = List.copyOf(waiting);
    }
  }

  private record Header(int format) {}

  private final DataDirectory directory;
  private volatile boolean wasRead;

  UnsentFile(DataDirectory directory) {
    this.directory = directory;
  }

  /** The file stays until {@link #remove}, since a full disk would not take it back. */
  Content read() {
    Content nothing = new Content(FORMAT, List.of(), List.of());
    try {
      Optional<byte[]> bytes = directory.read(NAME);
      if (bytes.isEmpty()) {
        return nothing;
      }
      if (Call.decode(bytes.get(), Header.class).format() > FORMAT) {
        throw new StartupException(
            directory.resolve(NAME)
                + " was written by a newer Headgate; upgrade, or move the file away");
      }
      Content content = Call.decode(bytes.get(), Content.class);
      wasRead = true;
      return content;
    } catch (IOException e) {
      log.warn(
          "Cannot read {}, so its events are not counted: {}",
          directory.resolve(NAME),
          UserFiles.reason(e));
      return nothing;
    }
  }

  /** Must come before any of its events is sent, or a crash could have them counted twice. */
  void remove() throws IOException {
    if (wasRead) {
      Files.deleteIfExists(directory.resolve(NAME));
      wasRead = false;
    }
  }

  void save(List<Batch> unanswered, List<Batch> waiting) {
    if (unanswered.isEmpty() && waiting.isEmpty()) {
      return;
    }
    try {
      directory.write(NAME, Call.encode(new Content(FORMAT, unanswered, waiting)));
    } catch (IOException e) {
      log.warn(
          "Cannot write {}, so the events held back since the start are lost: {}",
          directory.resolve(NAME),
          UserFiles.reason(e));
    }
  }
}
