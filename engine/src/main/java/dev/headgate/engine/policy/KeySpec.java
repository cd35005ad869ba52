package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What a rule counts by: requests with the same values for all parts share a count. */
public record KeySpec(List<Part> parts) {
  public static final KeySpec CLIENT_IP = new KeySpec(List.of(new Part(Source.CLIENT_IP, "")));
  private static final int MAX_PARTS = 8;

  /** Where a part's value comes from. */
  public enum Source {
    CLIENT_IP,
    PATH,
    METHOD,
    HOST,
    STATIC,
    ACCOUNT,
    HEADER,
    COOKIE,
    QUERY,
    JWT,
    BODY_JSON,
    BODY_FORM;

    /** Whether the part names a field, whose value may be a credential. */
    public boolean isNamed() {
      return compareTo(HEADER) >= 0;
    }
  }

  /** One part; the name is empty unless the source {@link Source#isNamed}. */
  public record Part(Source source, String name) {
    @Override
    public String toString() {
      return Field.word(source) + (name.isEmpty() ? "" : ":" + name);
    }
  }

  /**
   * Reads parts joined by {@code +}.
   *
   * @throws IllegalArgumentException with the cause and the fix
   */
  public static KeySpec parse(String text) {
    String[] parts = text.split("\\+", -1);
    if (parts.length > MAX_PARTS) {
      throw new IllegalArgumentException("a key has at most " + MAX_PARTS + " parts");
    }
    return new KeySpec(Arrays.stream(parts).map(KeySpec::part).distinct().toList());
  }

  private static Part part(String text) {
    String[] halves = text.split(":", 2);
    String word = halves[0].strip().toLowerCase(Locale.ROOT);
    String name = halves.length == 2 ? halves[1].strip() : "";
    List<String> words = Arrays.stream(Source.values()).map(Field::word).toList();
    if (!words.contains(word)) {
      String hint = word.equals("ip") ? "did you mean \"client_ip\"?" : Spelling.hint(word, words);
      throw new IllegalArgumentException("unknown key part " + Field.quote(word) + "; " + hint);
    }
    Source source = Source.values()[words.indexOf(word)];
    if (source.isNamed() == name.isEmpty()) {
      throw new IllegalArgumentException(
          name.isEmpty()
              ? word + " needs a name, as in " + word + ":NAME"
              : word + " takes no name");
    }
    return new Part(
        source, source == Source.HEADER ? HeaderNames.check(name).toLowerCase(Locale.ROOT) : name);
  }

  public boolean readsBody() {
    return uses(Source.BODY_JSON) || uses(Source.BODY_FORM);
  }

  public boolean uses(Source source) {
    return parts.stream().anyMatch(part -> part.source() == source);
  }

  @Override
  public String toString() {
    return parts.stream().map(Part::toString).collect(Collectors.joining("+"));
  }
}
