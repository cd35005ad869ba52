package dev.headgate.formats.nginx;

import dev.headgate.engine.document.Text;
import dev.headgate.formats.Directive;
import dev.headgate.formats.Place;
import dev.headgate.formats.ReadingBudget;
import java.util.ArrayList;
import java.util.List;

/** Reads one nginx file into directives. */
final class NginxParser {

  private final String file;
  private final String text;
  private final ReadingBudget budget;
  private int at;
  private int line = 1;

  private NginxParser(String file, String text, ReadingBudget budget) {
    this.budget = budget;
    this.file = file;
    this.text = text;
  }

  static List<Directive> parse(String file, String text, ReadingBudget budget) {
    NginxParser parser = new NginxParser(file, text, budget);
    List<Directive> directives = parser.block(0);
    if (parser.at < text.length()) {
      throw parser.place().invalid("this } closes nothing");
    }
    return directives;
  }

  private List<Directive> block(int depth) {
    List<Directive> directives = new ArrayList<>();
    while (skipSpace() && text.charAt(at) != '}') {
      directives.add(directive(depth));
    }
    return directives;
  }

  private Directive directive(int depth) {
    Place place = place();
    List<String> words = new ArrayList<>();

    while (skipSpace() && ";{}".indexOf(text.charAt(at)) < 0) {
      budget.word(file, line);
      words.add(word());
    }
    if (at == text.length() || text.charAt(at) == '}') {
      throw place.invalid("this directive has no end; add ;");
    }
    if (words.isEmpty()) {
      throw place.invalid("unexpected " + text.charAt(at));
    }
    if (take() == ';') {
      return new Directive("", words, false, List.of(), place).from(0);
    }
    if (depth == Directive.MAX_DEPTH) {
      throw place.invalid("blocks nest more than " + Directive.MAX_DEPTH + " deep");
    }
    List<Directive> block = List.of();
    if (words.get(0).endsWith("_lua_block")) {
      words.add(script());
    } else {
      block = block(depth + 1);
    }
    if (at == text.length()) {
      throw place.invalid("this block is never closed; add }");
    }
    take();
    return new Directive("", words, true, block, place).from(0);
  }

  private String word() {
    Place start = place();
    char quote = text.charAt(at) == '"' || text.charAt(at) == '\'' ? take() : 0;
    StringBuilder word = new StringBuilder();
    while (at < text.length()) {
      char c = text.charAt(at);
      boolean ends = Text.isSpace(c) || c == ';' || (c == '{' && text.charAt(at - 1) != '$');
      if (quote == 0 && ends) {
        return word.toString();
      }
      if (take() == quote && quote != 0) {
        return word.toString();
      }
      word.append(c == '\\' && at < text.length() ? escaped(take()) : String.valueOf(c));
    }
    if (quote != 0) {
      throw start.invalid("this quote is never closed; add " + quote);
    }
    return word.toString();
  }

  private static String escaped(char c) {
    return switch (c) {
      case '"', '\'', '\\' -> String.valueOf(c);
      case 't' -> "\t";
      case 'r' -> "\r";
      case 'n' -> "\n";
      default -> "\\" + c;
    };
  }

  /** Lua up to its closing brace. Its strings and comments may hold others. */
  private String script() {
    int start = at;
    for (int open = 0; at < text.length() && (open > 0 || text.charAt(at) != '}'); ) {
      if (text.startsWith("--[[", at) || text.startsWith("[[", at)) {
        skipTo("]]");
      } else if (text.startsWith("--", at)) {
        skipTo("\n");
      } else if (text.charAt(at) == '"' || text.charAt(at) == '\'') {
        word();
      } else {
        char c = take();
        open += c == '{' ? 1 : c == '}' ? -1 : 0;
      }
    }
    return text.substring(start, at);
  }

  /** Returns whether anything follows. */
  private boolean skipSpace() {
    while (at < text.length()) {
      if (text.charAt(at) == '#') {
        skipTo("\n");
      } else if (Text.isSpace(text.charAt(at))) {
        take();
      } else {
        return true;
      }
    }
    return false;
  }

  private void skipTo(String end) {
    while (at < text.length() && !text.startsWith(end, at)) {
      take();
    }
  }

  private char take() {
    char c = text.charAt(at++);
    line += c == '\n' ? 1 : 0;
    return c;
  }

  private Place place() {
    return new Place(file, line);
  }
}
