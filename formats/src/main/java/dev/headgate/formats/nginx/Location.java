package dev.headgate.formats.nginx;

import dev.headgate.formats.Directive;
import dev.headgate.formats.route.Atom;
import dev.headgate.formats.route.Cond;
import java.util.List;

/** A {@code location}, or a server for the requests that none of its locations takes. */
record Location(Directive block, Level level) {
  /** How a location's argument is compared with the path. */
  enum Kind {
    EXACT,
    PREFIX,
    /** {@code ^~}: if it is the longest prefix, no pattern beside it is tried. */
    OVERRIDING_PREFIX,
    PATTERN,
    NAMED
  }

  List<Location> children() {
    return block.all("location").stream()
        .map(each -> new Location(each, level.inside(each)))
        .toList();
  }

  Kind kind() {
    String first = block.arg(0);
    if (first.startsWith("=")) {
      return Kind.EXACT;
    }
    if (first.startsWith("^~")) {
      return Kind.OVERRIDING_PREFIX;
    }
    if (first.startsWith("~")) {
      return Kind.PATTERN;
    }
    return first.startsWith("@") ? Kind.NAMED : Kind.PREFIX;
  }

  /** The path or pattern; its modifier need not stand apart from it. */
  String text() {
    return block.args().size() > 1
        ? block.arg(1)
        : block.arg(0).replaceFirst("^(=|\\^~|~\\*?)", "");
  }

  Cond paths() {
    return switch (kind()) {
      case EXACT -> Atom.is(Atom.PATH, text());
      case PREFIX, OVERRIDING_PREFIX -> Atom.of(Atom.PATH, Atom.Test.STARTS, text(), false);
      case PATTERN ->
          Atom.matches(
              Atom.PATH, (block.arg(0).startsWith("~*") ? "(?i)" : "") + text(), block.place());
      case NAMED -> Cond.FALSE;
    };
  }
}
