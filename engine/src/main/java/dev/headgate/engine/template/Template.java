package dev.headgate.engine.template;

import dev.headgate.engine.request.Request;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Text with nginx variables in it, such as {@code ${remote_addr}:$uri}, parsed once and filled in
 * for each request. A dollar sign that no name follows is plain text, and so is {@code ${dollar}}.
 */
public final class Template {
  private static final Pattern REFERENCE =
      Pattern.compile("\\$(?:([1-9]|[A-Za-z_]\\w*)|\\{(\\w+)})");

  private final String source;
  private final String[] literals;
  private final Variable[] variables;
  private final List<String> names;
  private final List<String> unknown;

  private Template(String source, Function<String, @Nullable Variable> lookUp) {
    List<String> between = new ArrayList<>();
    List<Variable> found = new ArrayList<>();
    Set<String> used = new LinkedHashSet<>();
    Set<String> missing = new LinkedHashSet<>();
    StringBuilder literal = new StringBuilder();
    int read = 0;
    for (Matcher reference = REFERENCE.matcher(source); reference.find(); read = reference.end()) {
      literal.append(source, read, reference.start());
      String written = reference.group(1) == null ? reference.group(2) : reference.group(1);
      // Names have no case in nginx. Those of arguments and cookies are compared without it too.
      String name = written.toLowerCase(Locale.ROOT);
      Variable variable = lookUp.apply(name);
      if (variable != null) {
        used.add(name);
        between.add(literal.toString());
        found.add(variable);
        literal.setLength(0);
      } else if (name.equals("dollar")) {
        literal.append('$');
      } else {
        missing.add(written);
      }
    }
    between.add(literal.append(source, read, source.length()).toString());
    this.source = source;
    this.literals = between.toArray(String[]::new);
    this.variables = found.toArray(Variable[]::new);
    this.names = List.copyOf(used);
    this.unknown = List.copyOf(missing);
  }

  /** With the variables of {@link Variables}. */
  public static Template compile(String source) {
    return new Template(source, Variables::find);
  }

  /** The look-up gets each name in lower case, and gives null for one that it does not know. */
  public static Template compile(String source, Function<String, @Nullable Variable> lookUp) {
    return new Template(source, lookUp);
  }

  public String render(Request request) {
    if (variables.length == 0) {
      return literals[0];
    }
    if (variables.length == 1 && literals[0].isEmpty() && literals[1].isEmpty()) {
      return variables[0].of(request);
    }
    return render(request, UnaryOperator.identity());
  }

  /** Passes each variable's value, but none of the template's own text, through an escape. */
  public String render(Request request, UnaryOperator<String> escape) {
    StringBuilder text = new StringBuilder(literals[0]);
    for (int i = 0; i < variables.length; i++) {
      text.append(escape.apply(variables[i].of(request))).append(literals[i + 1]);
    }
    return text.toString();
  }

  /** The same text with each known variable replaced, as if by a request. */
  public String withEachVariableAs(String value) {
    return String.join(value, literals);
  }

  /** What it always renders as; null if that depends on the request. */
  public @Nullable String constant() {
    return variables.length == 0 ? literals[0] : null;
  }

  /** The known variables that it reads, in lower case. */
  public List<String> names() {
    return names;
  }

  /** The variables that nobody defines, which are empty. */
  public List<String> unknown() {
    return unknown;
  }

  /** As it was written. */
  @Override
  public String toString() {
    return source;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Template template && source.equals(template.source);
  }

  @Override
  public int hashCode() {
    return source.hashCode();
  }
}
