package dev.headgate.cluster.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileWatchTest implements FileWatch.Listener {
  @TempDir Path folder;
  private final List<String> heard = new ArrayList<>();
  private Path file;
  private FileWatch watch;

  @BeforeEach
  void watchThroughASymlinkedFolder() throws IOException {
    Path link =
        Files.createSymbolicLink(
            folder.resolve("current"), Files.createDirectory(folder.resolve("v1")));
    file = Files.writeString(link.resolve("policy"), "one");
    watch = new FileWatch(List.of(file), List.of(Files.readAllBytes(file)), this);
  }

  @Test
  void anEditThatKeepsSizeAndTime() throws IOException {
    FileTime before = Files.getLastModifiedTime(file);
    Files.setLastModifiedTime(Files.writeString(file, "two"), before);
    assertThat(settle()).containsExactly("two");
  }

  @Test
  void aSaveByRenaming() throws IOException {
    Files.move(file, folder.resolve("policy~"));
    watch.poll();
    Files.move(Files.writeString(folder.resolve("new"), "two"), file);
    assertThat(settle()).containsExactly("two");
  }

  @Test
  void aSwappedSymlink() throws IOException {
    Path next = Files.createDirectory(folder.resolve("v2"));
    Files.writeString(next.resolve("policy"), "two");
    Files.move(
        Files.createSymbolicLink(folder.resolve("link"), next), file.getParent(), ATOMIC_MOVE);
    assertThat(settle()).containsExactly("two");
  }

  @Test
  void aFileThatIsStillGrowingIsNotReported() throws IOException {
    for (String part : List.of("", "t", "tw", "two")) {
      Files.writeString(file, part);
      watch.poll();
      watch.poll();
    }
    assertThat(settle()).containsExactly("two");
  }

  @Test
  void aDeletionIsReportedOnceAndSoIsTheReturn() throws IOException {
    Files.delete(file);
    settle();
    Files.writeString(file, "one");
    assertThat(settle()).containsExactly(file + ": no such file or directory", "one");
  }

  @Test
  void aRewriteOfTheSameContentIsNoChange() throws IOException {
    Files.writeString(file, "one");
    assertThat(settle()).isEmpty();
  }

  @Override
  public void changed(List<byte[]> contents) {
    heard.add(new String(contents.get(0), UTF_8));
  }

  @Override
  public void unreadable(String problem) {
    heard.add(problem);
  }

  private List<String> settle() {
    for (int i = 0; i < 10; i++) {
      watch.poll();
    }
    return heard;
  }
}
