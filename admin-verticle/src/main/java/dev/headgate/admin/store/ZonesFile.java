package dev.headgate.admin.store;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The store that wafctl began with, {@code {"zones": [...]}}, found in the data directory. */
public final class ZonesFile {
  private static final List<String> NAMES = List.of(StateFile.NAME, "rate-limits.json");

  private final Path path;
  private final byte[] bytes;

  private ZonesFile(Path path, byte[] bytes) {
    this.path = path;
    this.bytes = bytes;
  }

  /** Finds it, and keeps a copy before anything can replace it. This blocks. */
  public static Optional<ZonesFile> backUp(DataDirectory directory) {
    for (String name : NAMES) {
      try {
        Optional<byte[]> zones = directory.read(name).filter(ZonesFile::isOne);
        if (zones.isPresent()) {
          directory.writeOrDefer(name + ".v1.bak", zones.get());
          return Optional.of(new ZonesFile(directory.resolve(name), zones.get()));
        }
      } catch (IOException e) {
        throw new StartupException(directory.resolve(name) + ": " + UserFiles.reason(e), e);
      }
    }
    return Optional.empty();
  }

  public Path path() {
    return path;
  }

  public byte[] bytes() {
    return bytes.clone();
  }

  static boolean isOne(byte[] bytes) {
    try {
      JsonNode root = Document.parse("", bytes).root();
      return root.has("zones") && !root.has("format");
    } catch (InvalidDocumentException other) {
      return false;
    }
  }
}
