package dev.headgate.formats.caddy;

import dev.headgate.formats.Directive;
import dev.headgate.formats.Place;
import dev.headgate.formats.ReadingBudget;
import dev.headgate.formats.caddy.CaddyLexer.Token;
import java.util.ArrayList;
import java.util.List;

/** Groups a Caddyfile's tokens into directives, one a line. The global block has no name. */
final class CaddyParser {
  private final String file;
  private final List<Token> tokens;
  private int next;

  private CaddyParser(String file, List<Token> tokens) {
    this.file = file;
    this.tokens = tokens;
  }

  static List<Directive> parse(String file, String text, ReadingBudget budget) {
    CaddyParser parser = new CaddyParser(file, new CaddyLexer(file, text, budget).tokens());
    List<Directive> directives = parser.block(0);
    if (parser.next < parser.tokens.size()) {
      throw parser.place().invalid("this } closes nothing");
    }
    return directives;
  }

  private List<Directive> block(int depth) {
    List<Directive> directives = new ArrayList<>();
    while (next < tokens.size() && !tokens.get(next).is("}")) {
      directives.add(directive(depth));
    }
    return directives;
  }

  private Directive directive(int depth) {
    Place place = place();
    String name = tokens.get(next).is("{") ? "" : tokens.get(next++).text();
    List<String> args = new ArrayList<>();
    while (!name.isEmpty() && continuesLine(depth) && !tokens.get(next).is("{")) {
      args.add(tokens.get(next++).text());
    }
    if (next == tokens.size() || !tokens.get(next).is("{")) {
      return new Directive(name, args, false, List.of(), place);
    }
    if (depth == Directive.MAX_DEPTH) {
      throw place.invalid("blocks nest more than " + Directive.MAX_DEPTH + " deep");
    }
    next++;
    List<Directive> block = block(depth + 1);
    if (next++ == tokens.size()) {
      throw place.invalid("this block is never closed; add }");
    }
    return new Directive(name, args, true, block, place);
  }

  /** A site's addresses go on after a comma. */
  private boolean continuesLine(int depth) {
    return next < tokens.size()
        && !tokens.get(next).is("}")
        && (!tokens.get(next).startsLine()
            || (depth == 0 && tokens.get(next - 1).text().endsWith(",")));
  }

  private Place place() {
    return new Place(file, tokens.get(next).line());
  }
}
