package dev.headgate.formats;

import dev.headgate.engine.document.Problem;

/** Something that an import has to tell its user. */
public record Finding(Kind kind, Problem problem) {
  /** Gravest first. */
  public enum Kind {
    /** A limit that the policy lacks. */
    LOST("not imported"),
    /** A limit that the exported files lack. */
    NOT_EXPORTED("not exported"),
    /** Carried over, but with a difference, or with a trap of the original. */
    WARNING("warning"),
    /** What was passed over because it limits nothing. */
    NOTE("note");

    private final String label;

    Kind(String label) {
      this.label = label;
    }
  }

  @Override
  public String toString() {
    return kind.label + ": " + problem;
  }
}
