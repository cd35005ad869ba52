package dev.headgate.formats;

import dev.headgate.engine.document.Document;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.PatternSyntaxException;

/** Includes from this machine's disk. */
public final class DiskIncludes implements Includes {
  private static final int MAX_MATCHES = 10_000;

  @Override
  public List<Source> find(String beside, String pattern) throws IOException {
    try {
      Path wanted = Path.of(beside).resolveSibling(pattern).normalize();
      List<Source> sources = new ArrayList<>();
      if (!isGlob(pattern)) {
        return List.of(read(wanted));
      }
      long bytes = 0;
      for (Path match : expand(wanted)) {
        if (Files.isRegularFile(match)) {
          bytes += Files.size(match);
          checkSize(bytes);
          sources.add(read(match));
        }
      }
      return sources;
    } catch (InvalidPathException | PatternSyntaxException invalid) {
      throw new IOException("not a file name or a pattern of names", invalid);
    } catch (AccessDeniedException denied) {
      throw new IOException("permission denied", denied);
    }
  }

  private static boolean isGlob(String text) {
    return text.contains("*") || text.contains("?") || text.contains("[");
  }

  private static List<Path> expand(Path glob) throws IOException {
    if (!isGlob(glob.toString())) {
      return List.of(glob);
    }
    String name = glob.getFileName().toString();
    List<Path> matches = new ArrayList<>();
    for (Path folder : glob.getParent() == null ? List.of(Path.of("")) : expand(glob.getParent())) {
      if (!Files.isDirectory(folder)) {
        continue;
      }
      try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, name)) {
        for (Path entry : entries) {
          if (name.startsWith(".") || !entry.getFileName().toString().startsWith(".")) {
            matches.add(entry);
          }
          if (matches.size() > MAX_MATCHES) {
            throw new IOException("matches more than " + MAX_MATCHES + " files");
          }
        }
      }
    }
    return matches.stream().sorted().toList();
  }

  private static Source read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(Files.exists(file) ? "not a plain file" : "no such file");
    }
    checkSize(Files.size(file));
    return new Source(file.toString(), Files.readAllBytes(file));
  }

  private static void checkSize(long bytes) throws IOException {
    if (bytes > Document.MAX_BYTES) {
      throw new IOException("larger than " + (Document.MAX_BYTES >> 20) + " MB");
    }
  }
}
