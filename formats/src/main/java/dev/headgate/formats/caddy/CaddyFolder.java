package dev.headgate.formats.caddy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The folder from which Caddy imports the exported files. Others' files there are let be. */
public final class CaddyFolder {
  private CaddyFolder() {}

  /**
   * Puts each file in place in one step, and then removes those that an earlier export wrote and
   * this one lacks. Someone else's file of the same name is kept as {@code NAME.bak}.
   *
   * @return the files that it wrote
   */
  public static List<Path> write(Path folder, CaddyExport export) throws IOException {
    Files.createDirectories(folder);
    List<Path> written = new ArrayList<>();
    for (Map.Entry<String, String> file : export.files().entrySet()) {
      Path target = folder.resolve(file.getKey());
      if (Files.isRegularFile(target) && !isOurs(target)) {
        backUp(target);
      }
      replace(target, file.getValue());
      written.add(target);
    }
    try (DirectoryStream<Path> present =
        Files.newDirectoryStream(folder, "*" + ServiceFiles.SUFFIX)) {
      for (Path file : present) {
        if (!written.contains(file) && Files.isRegularFile(file) && isOurs(file)) {
          Files.deleteIfExists(file);
        }
      }
    }
    return written;
  }

  private static void backUp(Path file) throws IOException {
    Path backup = Path.of(file + ".bak");
    for (int n = 2; Files.exists(backup); n++) {
      backup = Path.of(file + ".bak" + n);
    }
    Files.copy(file, backup);
  }

  /**
   * The temporary name matches no import, and is made with the usual permissions for Caddy to read.
   */
  private static void replace(Path target, String text) throws IOException {
    Path temporary = target.resolveSibling(".headgate-" + UUID.randomUUID() + ".tmp");
    try {
      Files.writeString(temporary, text, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  private static boolean isOurs(Path file) throws IOException {
    byte[] mark = ServiceFile.MARK.getBytes(UTF_8);
    try (InputStream in = Files.newInputStream(file)) {
      return Arrays.equals(in.readNBytes(mark.length), mark);
    }
  }
}
