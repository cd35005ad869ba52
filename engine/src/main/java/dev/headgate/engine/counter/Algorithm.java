package dev.headgate.engine.counter;

/** How a counter turns past requests into what is left. */
public enum Algorithm {
  SLIDING_WINDOW,
  TOKEN_BUCKET,
  FIXED_WINDOW,
  CONCURRENCY
}
