package dev.headgate.engine.ruleset;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.headgate.engine.match.Regex;
import dev.headgate.engine.template.Template;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The conditions that need nothing but the request. */
final class Conditions {
  private Conditions() {}

  record Constant(boolean value) implements Operation.Test {
    @Override
    public boolean holds(Run run) {
      return value;
    }
  }

  record Equal(List<Template> texts) implements Operation.Test {
    @Override
    public boolean holds(Run run) {
      String first = run.render(texts.get(0));
      for (int i = 1; i < texts.size(); i++) {
        if (!first.equals(run.render(texts.get(i)))) {
          return false;
        }
      }
      return true;
    }
  }

  record HasTag(Template tag) implements Operation.Test {
    @Override
    public boolean holds(Run run) {
      return run.changes().hasTag(run.render(tag));
    }
  }

  /**
   * A search by regular expression. What a variable puts into the expression is matched literally.
   *
   * @param fixed the expression, if it has no variables
   */
  record Search(Template subject, Template expression, boolean ignoreCase, @Nullable Pattern fixed)
      implements Operation.Test {
    /** Throws {@link IllegalArgumentException} if no request could make the expression valid. */
    static Search of(Template subject, Template expression, boolean ignoreCase) {
      Pattern sample =
          Regex.compile(expression.withEachVariableAs(literal("x")), ignoreCase).pattern();
      return new Search(
          subject, expression, ignoreCase, expression.constant() == null ? null : sample);
    }

    @Override
    public boolean holds(Run run) {
      Pattern pattern = fixed;
      if (pattern == null) {
        try {
          pattern =
              Regex.compile(expression.render(run.request(), Search::literal), ignoreCase)
                  .pattern();
        } catch (IllegalArgumentException tooLarge) {
          run.note("its variables make the expression too large");
          return false;
        }
      }
      Matcher matcher = pattern.matcher(run.render(subject));
      boolean found = matcher.find();
      if (found) {
        run.facts().capture(matcher);
      }
      return found;
    }

    private static String literal(String value) {
      return "(?:" + Pattern.quote(value) + ")";
    }
  }
}
