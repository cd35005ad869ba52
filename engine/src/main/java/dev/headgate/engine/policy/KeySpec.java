package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Spelling;
import dev.headgate.engine.match.Operand;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a rule counts by: requests with the same values for all parts share a count. */
public record KeySpec(List<Part> parts) {
  public static final KeySpec CLIENT_IP =
      new KeySpec(List.of(new Part(Source.CLIENT_IP, "", null)));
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
    BODY_FORM,
    VAR;

    /** Whether the part names a field, whose value may be a credential. */
    public boolean isNamed() {
      return compareTo(HEADER) >= 0;
    }
  }

  /**
   * One part.
   *
   * @param name empty unless the source {@link Source#isNamed}
   * @param variable what computes a {@link Source#VAR}
   */
  public record Part(Source source, String name, Operand.@Nullable Computed variable) {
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
    return parse(text, Map.of());
  }

  static KeySpec parse(String text, Map<String, Operand.Computed> variables) {
    String[] parts = text.split("\\+", -1);
    if (parts.length > MAX_PARTS) {
      throw new IllegalArgumentException("a key has at most " + MAX_PARTS + " parts");
    }
    return new KeySpec(Arrays.stream(parts).map(part -> part(part, variables)).distinct().toList());
  }

  private static Part part(String text, Map<String, Operand.Computed> variables) {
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
    if (source == Source.VAR && !variables.containsKey(name)) {
      throw new IllegalArgumentException(
          "there is no variable " + Field.quote(name) + "; define it under variables");
    }
    return new Part(
        source,
        source == Source.HEADER ? HeaderNames.check(name).toLowerCase(Locale.ROOT) : name,
        source == Source.VAR ? variables.get(name) : null);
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
