package dev.headgate.testkit;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request or an answer as it was on the wire. Each character of its text stands for one byte. */
public record HttpMessage(
    String startLine, List<String> headerLines, String body, List<String> trailerLines) {

  /** The status of an answer. */
  public int status() {
    return Integer.parseInt(secondWord());
  }

  /** The target of a request. */
  public String target() {
    return secondWord();
  }

  /** The value of every line with this name. */
  public List<String> headers(String name) {
    String prefix = name + ":";
    return headerLines.stream()
        .filter(line -> line.regionMatches(true, 0, prefix, 0, prefix.length()))
        .map(line -> line.substring(prefix.length()).trim())
        .toList();
  }

  /** The lines with this name joined by a bar, so that a doubled header fails a comparison. */
  public @Nullable String header(String name) {
    List<String> values = headers(name);
    return values.isEmpty() ? null : String.join(" | ", values);
  }

  private String secondWord() {
    return startLine.split(" ", -1)[1];
  }
}
