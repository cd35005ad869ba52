package dev.headgate.formats.nginx;

import dev.headgate.formats.Directive;
import dev.headgate.formats.Place;
import dev.headgate.formats.Untranslatable;
import dev.headgate.formats.route.Atom;
import dev.headgate.formats.route.Cond;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The requests that a block answers with {@code return} or a redirect. nginx does that before it
 * looks at any limit, so they are neither counted nor refused.
 */
final class EarlyAnswers {
  private static final Map<String, String> FIELDS =
      Map.of(
          "$request_method", Atom.METHOD,
          "$uri", Atom.PATH,
          "$host", Atom.HOST,
          "$request_uri", "raw.http.request.uri",
          "$args", "http.request.uri.query",
          "$query_string", "http.request.uri.query",
          "$http_user_agent", "http.user_agent",
          "$http_referer", "http.referer");

  private final Lookups lookups;

  EarlyAnswers(Lookups lookups) {
    this.lookups = lookups;
  }

  Cond of(Directive block) {
    List<Cond> answered = new ArrayList<>();
    List<Cond> notStopped = new ArrayList<>();
    for (Directive directive : block.block()) {
      Cond answers =
          switch (directive.name()) {
            case "return" -> Cond.TRUE;
            case "rewrite" -> redirects(directive) ? rewritten(directive) : Cond.FALSE;
            case "if" -> {
              Cond inner = of(directive);
              yield inner.equals(Cond.FALSE) ? inner : Cond.all(condition(directive), inner);
            }
            default -> Cond.FALSE;
          };
      answered.add(Cond.all(answers, Cond.all(notStopped)));
      if (directive.name().equals("break")) {
        break;
      }
      if (directive.name().equals("rewrite")
          && !redirects(directive)
          && !directive.arg(2).isEmpty()) {
        notStopped.add(Cond.not(rewritten(directive)));
      } else if (directive.name().equals("if") && directive.last("break").isPresent()) {
        notStopped.add(Cond.not(condition(directive)));
      }
    }
    return Cond.any(answered);
  }

  static boolean redirects(Directive rewrite) {
    return rewrite.arg(2).matches("permanent|redirect")
        || rewrite.arg(1).matches("(https?://|\\$scheme).*");
  }

  private static Cond rewritten(Directive rewrite) {
    return rewrite.arg(0).matches("\\^?(\\(?\\.\\*\\)?\\$?)?")
        ? Cond.TRUE
        : Atom.matches(Atom.PATH, rewrite.arg(0), rewrite.place());
  }

  private Cond condition(Directive directive) {
    List<String> words = new ArrayList<>(directive.args());
    if (!words.isEmpty()) {
      strip(words, 0, "^\\(");
      strip(words, words.size() - 1, "\\)$");
    }
    if ((words.size() != 1 && words.size() != 3) || !words.get(0).startsWith("$")) {
      return new Cond.Unknown(directive.place(), "Headgate cannot test this condition");
    }
    try {
      String subject = subject(words.get(0), directive.place());
      if (words.size() == 1) {
        return Cond.not(Cond.any(Atom.is(subject, ""), Atom.is(subject, "0")));
      }
      String operator = words.get(1);
      String value = words.get(2);
      if (!operator.contains("~") && value.contains("$")) {
        return new Cond.Unknown(directive.place(), "Headgate cannot compare two variables");
      }
      Cond holds =
          operator.contains("~")
              ? Atom.matches(
                  subject, (operator.endsWith("*") ? "(?i)" : "") + value, directive.place())
              : Atom.is(subject, value);
      return operator.startsWith("!") ? Cond.not(holds) : holds;
    } catch (Untranslatable unknown) {
      return new Cond.Unknown(unknown.place(), unknown.reason());
    }
  }

  /** Takes a parenthesis off a word, or takes the word away if that is all of it. */
  private static void strip(List<String> words, int index, String parenthesis) {
    if (index >= 0 && words.get(index).matches(parenthesis)) {
      words.remove(index);
    } else if (index >= 0) {
      words.set(index, words.get(index).replaceFirst(parenthesis, ""));
    }
  }

  private String subject(String variable, Place place) throws Untranslatable {
    if (variable.matches("\\$(scheme|https|server_port)")) {
      throw new Untranslatable(
          place, variable + " depends on the listener, which a policy does not know");
    }
    String field = FIELDS.get(variable);
    return field != null
        ? field
        : "var." + lookups.variable(variable, Lookups.nameIn(variable), place);
  }
}
