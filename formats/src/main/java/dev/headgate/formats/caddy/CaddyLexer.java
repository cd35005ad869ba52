package dev.headgate.formats.caddy;

import dev.headgate.engine.document.Text;
import dev.headgate.formats.Place;
import dev.headgate.formats.ReadingBudget;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a Caddyfile into tokens, once its {@code {$VARIABLES}} are filled in. */
final class CaddyLexer {
  private static final Pattern HEREDOC = Pattern.compile("<<([\\w-]+)\n");

  /** A brace in quotes is text. */
  record Token(String text, boolean quoted, int line, boolean startsLine) {
    boolean is(String brace) {
      return !quoted && text.equals(brace);
    }
  }

  private final String file;
  private final String text;
  private final ReadingBudget budget;
  private int at;
  private int line = 1;

  CaddyLexer(String file, String text, ReadingBudget budget) {
    this.budget = budget;
    this.file = file;
    this.text = text;
  }

  List<Token> tokens() {
    List<Token> tokens = new ArrayList<>();
    boolean startsLine = true;
    while (at < text.length()) {
      char c = text.charAt(at);
      if (text.startsWith("\\\n", at)) {
        advanceTo(at + 2);
      } else if (Text.isSpace(c)) {
        startsLine |= c == '\n';
        advanceTo(at + 1);
      } else if (c == '#') {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else {
        budget.word(file, line);
        int first = line;
        Optional<String> quoted = quoted(c);
        tokens.add(new Token(quoted.orElseGet(this::word), quoted.isPresent(), first, startsLine));
        startsLine = false;
      }
    }
    return tokens;
  }

  private String word() {
    int start = at;
    while (at < text.length() && !Text.isSpace(text.charAt(at))) {
      at++;
    }
    return text.substring(start, at);
  }

  private Optional<String> quoted(char opener) {
    if (opener == '<') {
      return heredoc();
    }
    if (opener != '"' && opener != '`') {
      return Optional.empty();
    }
    StringBuilder content = new StringBuilder();
    for (int i = at + 1; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == opener) {
        advanceTo(i + 1);
        return Optional.of(content.toString());
      }
      if (c == '\\' && opener == '"' && i + 1 < text.length()) {
        c = text.charAt(++i);
        content.append(c == '"' ? "" : "\\");
      }
      content.append(c);
    }
    throw new Place(file, line).invalid("this quote is never closed; add " + opener);
  }

  private Optional<String> heredoc() {
    Matcher opening = HEREDOC.matcher(text).region(at, text.length());
    if (!opening.lookingAt()) {
      return Optional.empty();
    }
    Matcher closing = Pattern.compile("(?m)^[ \\t]*+" + opening.group(1) + "(?!\\S)").matcher(text);
    if (!closing.find(opening.end())) {
      throw new Place(file, line).invalid("this heredoc is never closed; add " + opening.group(1));
    }
    advanceTo(closing.end());
    return Optional.of(text.substring(opening.end(), closing.start()).strip());
  }

  private void advanceTo(int end) {
    for (; at < end; at++) {
      line += text.charAt(at) == '\n' ? 1 : 0;
    }
  }
}
