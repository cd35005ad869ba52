package dev.headgate.engine.expression;

import dev.headgate.engine.match.Comparison;
import dev.headgate.engine.match.Criterion;
import dev.headgate.engine.match.IntegerRange;
import dev.headgate.engine.match.Match;
import dev.headgate.engine.match.NamedList;
import dev.headgate.engine.match.Operand;
import dev.headgate.engine.match.TextComparisons;
import dev.headgate.engine.match.TextOperator;
import dev.headgate.engine.match.ValueType;
import dev.headgate.engine.net.IpRange;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Parses one comparison, with or without {@code any} or {@code all} around it. */
final class ComparisonParser {
  private static final List<String> OPERATORS =
      List.of(
          "eq",
          "ne",
          "lt",
          "le",
          "gt",
          "ge",
          "in",
          "contains",
          "matches",
          "wildcard",
          "strict wildcard",
          "starts_with",
          "ends_with");

  private final Tokens tokens;
  private final TermParser terms;
  private final Map<String, NamedList> lists;

  ComparisonParser(
      Tokens tokens, Map<String, NamedList> lists, Map<String, Operand.Computed> variables) {
    this.tokens = tokens;
    this.terms = new TermParser(tokens, variables);
    this.lists = lists;
  }

  Match comparison() {
    if (!tokens.peek().is("any", "all")) {
      return plain(false);
    }
    boolean everyValue = tokens.take().is("all");
    Comparison each = tokens.parenthesised(this::onEachValue);
    return new Comparison(each.operand(), each.criterion(), everyValue);
  }

  private Comparison onEachValue() {
    boolean negated = false;
    while (tokens.accept("not", "!")) {
      negated = !negated;
    }
    // Only the folded path compiles to more than one comparison, and it is not an array.
    Comparison each =
        tokens.peek().is("(") ? tokens.parenthesised(this::onEachValue) : (Comparison) plain(true);
    if (tokens.peek().is("and", "&&", "or", "||", "xor", "^^")) {
      throw tokens
          .peek()
          .error(
              "any() and all() take one comparison; write any(...) "
                  + tokens.peek().text()
                  + " any(...)");
    }
    return negated ? negated(each) : each;
  }

  private Match plain(boolean quantified) {
    if (!tokens.peek().is("starts_with", "ends_with")) {
      Term left = left(quantified);
      return left.operand().type() == ValueType.BOOLEAN ? flag(left) : infix(left, tokens.take());
    }
    Token function = tokens.take();
    return tokens.parenthesised(
        () -> {
          Term left = left(quantified);
          tokens.expect(",");
          return infix(left, function);
        });
  }

  private Term left(boolean quantified) {
    Term term = terms.term().notArray();
    if (quantified != (term.count() == Term.Count.EACH)) {
      throw term.start()
          .error(
              quantified
                  ? "any() and all() need an array with [*]; compare "
                      + term.operand()
                      + " without them"
                  : "[*] gives many values; put any(...) or all(...) around the comparison");
    }
    return term;
  }

  private Match flag(Term left) {
    if (tokens.peek().is("eq", "==", "ne", "!=")) {
      throw tokens
          .peek()
          .error("%s is true or false; write it alone, or after not".formatted(left.operand()));
    }
    return new Comparison(left.operand(), new Criterion.IsTrue());
  }

  private Match infix(Term left, Token operator) {
    return switch (operator.kind() == Token.Kind.STRING ? "" : operator.text()) {
      case "eq", "==" -> equal(left);
      case "ne", "!=" -> negated(equal(left));
      case "lt", "<" -> before(left, operator, false);
      case "le", "<=" -> before(left, operator, true);
      case "gt", ">" -> negated(before(left, operator, true));
      case "ge", ">=" -> negated(before(left, operator, false));
      case "in" -> tokens.accept("$") ? inList(left) : inSet(left);
      case "contains" -> text(left, operator, TextOperator.CONTAINS);
      case "starts_with" -> text(left, operator, TextOperator.STARTS_WITH);
      case "ends_with" -> text(left, operator, TextOperator.ENDS_WITH);
      case "matches", "~" -> text(left, operator, TextOperator.MATCHES);
      case "wildcard" -> text(left, operator, TextOperator.WILDCARD);
      case "strict" -> {
        tokens.expect("wildcard");
        yield text(left, operator, TextOperator.STRICT_WILDCARD);
      }
      case "not" ->
          throw operator.error(
              "not goes before the whole comparison: not " + left.operand() + " ...");
      default ->
          throw operator.error(
              "expected an operator after %s, but found %s; %s"
                  .formatted(
                      left.operand(),
                      operator.shown(),
                      operator.suggest(OPERATORS, "use one of " + String.join(", ", OPERATORS))));
    };
  }

  private static Comparison negated(Comparison comparison) {
    Criterion criterion = comparison.criterion();
    return new Comparison(
        comparison.operand(),
        criterion instanceof Criterion.Negated not
            ? not.criterion()
            : new Criterion.Negated(criterion));
  }

  private Comparison equal(Term left) {
    return NamedList.of(List.of(literal(left).text())).containing(left.operand());
  }

  private Comparison before(Term left, Token operator, boolean orEqual) {
    Object bound =
        left.operand().type() == ValueType.TEXT
            ? literal(left).text()
            : TermParser.integer(literal(left.ofType(ValueType.INTEGER, operator)));
    return new Comparison(left.operand(), new Criterion.Before(bound, orEqual));
  }

  private Match text(Term left, Token operator, TextOperator kind) {
    Token text = literal(left.ofType(ValueType.TEXT, operator));
    return text.blame(() -> TextComparisons.of(left.operand(), kind, text.text()));
  }

  private Comparison inSet(Term left) {
    if (!tokens.accept("{")) {
      throw tokens.peek().expected("a set in braces, or a $list");
    }
    List<String> entries = new ArrayList<>();
    while (!tokens.accept("}")) {
      if (tokens.peek().is(",")) {
        throw tokens.peek().error("the members of a set are separated by spaces; remove the comma");
      }
      if (tokens.peek().kind() == Token.Kind.END || tokens.peek().is(")", "and", "or")) {
        throw tokens.peek().expected("\"}\" to close the set");
      }
      entries.add(literal(left).text());
    }
    return NamedList.of(entries).containing(left.operand());
  }

  private Comparison inList(Term left) {
    Token name = tokens.take();
    if (name.kind() != Token.Kind.WORD) {
      throw name.expected("the name of a list after $");
    }
    NamedList list = lists.get(name.text());
    if (list == null) {
      throw name.error(
          name.text().startsWith("cf.")
              ? "the list "
                  + name.shown()
                  + " is known only to Cloudflare; put its entries in a list of your own"
              : "unknown list "
                  + name.shown()
                  + "; "
                  + name.suggest(lists.keySet(), "define it under lists"));
    }
    try {
      return list.containing(left.operand());
    } catch (IllegalArgumentException e) {
      throw name.error("in the list " + name.text() + ", " + e.getMessage());
    }
  }

  /** Takes a valid literal of the type of {@code left}. */
  private Token literal(Term left) {
    Token token = tokens.take();
    ValueType type = left.operand().type();
    boolean text = type == ValueType.TEXT;
    if (token.kind() != (text ? Token.Kind.STRING : Token.Kind.WORD)) {
      throw token.expected(
          "%s %s to compare with %s"
              .formatted(type, text ? "in double quotes" : "without quotes", left.operand()));
    }
    if (!text) {
      token.blame(
          () ->
              type == ValueType.ADDRESS
                  ? IpRange.parse(token.text())
                  : IntegerRange.parse(token.text()));
    }
    return token;
  }
}
