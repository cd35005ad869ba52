package dev.headgate.engine.counter;

/** How far a count reaches in a cluster. */
public enum Sync {
  EXACT,
  SHARED,
  LOCAL
}
