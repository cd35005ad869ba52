package dev.headgate.engine.match;

/** A truth value of Kleene's logic. Only a body too long to inspect gives the third. */
public enum Verdict {
  NO,
  UNKNOWN,
  YES;

  static Verdict of(boolean holds) {
    return holds ? YES : NO;
  }

  Verdict negated() {
    return this == UNKNOWN ? UNKNOWN : of(this == NO);
  }
}
