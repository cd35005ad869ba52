package dev.headgate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A program written against a release compiles and links against this version. */
public class ReleasedClassesTest {
  static Signatures released() throws IOException {
    return Signatures.parse(Files.readString(Path.of("src/test/resources/released/classes.txt")));
  }

  @Test
  void noReleasedClassChangesIncompatibly() throws IOException {
    Signatures current = Signatures.of(ArchitectureTest.PRODUCT);
    // A release copies this over the file in the resources.
    Files.writeString(Path.of("target/classes.txt"), current.text());

    assertThat(released().breaksIn(current)).isEmpty();
  }

  @ParameterizedTest
  @MethodSource
  void aBreakIsFound(Class<?> before, Class<?> after, String found) {
    assertThat(breaks(before, after)).anyMatch(line -> line.startsWith("T " + found));
  }

  static Stream<Arguments> aBreakIsFound() {
    return Stream.of(
        arguments(Source.class, SourceOfOtherType.class, "lost: read(int): java.util.List<"),
        arguments(Source.class, SourceThatThrows.class, "lost: read(int)"),
        arguments(Source.class, SourceWithMoreToImplement.class, "gained: abstract close()"),
        arguments(Point.class, PointWithDepth.class, "lost: new(int)"),
        arguments(Open.class, Closed.class, "lost: extensible"),
        arguments(Open.class, Closed.class, "lost: is java.lang.Cloneable"));
  }

  @Test
  void additionsAreNoBreak() {
    assertThat(breaks(Source.class, SourceWithDefaults.class)).isEmpty();
    assertThat(breaks(Point.class, PointWithItsOldConstructor.class)).isEmpty();
  }

  private static List<String> breaks(Class<?> before, Class<?> after) {
    return Signatures.parse(Signatures.of("T", before).text()).breaksIn(Signatures.of("T", after));
  }

  public interface Source {
    List<String> read(int count);
  }

  public interface SourceOfOtherType {
    List<Long> read(int count);
  }

  public interface SourceThatThrows {
    List<String> read(int count) throws IOException;
  }

  public interface SourceWithMoreToImplement extends Source {
    void close();
  }

  public interface SourceWithDefaults extends Source {
    default void close() {}
  }

  public record Point(int x) {}

  public record PointWithDepth(int x, int z) {}

  public record PointWithItsOldConstructor(int x, int z) {
    public PointWithItsOldConstructor(int x) {
      this(x, 0);
    }
  }

  public static class Open implements Cloneable {}

  public static final class Closed {}
}
