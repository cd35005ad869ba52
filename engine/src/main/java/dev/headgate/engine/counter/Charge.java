package dev.headgate.engine.counter;

/** One thing asked of one counter for one key, and afterwards the answer. */
public final class Charge {

  /** Whether a charge can refuse its set, and what it does to the count when the set passes. */
  public enum Mode {
    /** Refuses if the cost does not fit; spends it otherwise. */
    TAKE,
    /** Never refuses; spends the cost if it fits. */
    WATCH,
    /** Refuses if the cost does not fit; spends nothing. */
    CHECK,
    /** Only reports whether the cost would fit. */
    PEEK,
    /** Spends the cost, even past the limit. */
    FORCE,
    /** Gives back what an earlier charge spent. This is also how a concurrency slot is freed. */
    REFUND,
    /** Forgets the key. */
    RESET
  }

  private final long counter;
  private final long key;
  private final Limit limit;
  private final long cost;
  private final Mode mode;

  private boolean over;
  private long used;
  private long remaining;
  private long resetMicros;
  private long waitMicros;

  /** Takes keyed hashes of the counter's name and of the key's value: see {@code KeyHasher}. */
  public Charge(long counter, long key, Limit limit, long cost, Mode mode) {
    this.counter = counter;
    this.key = key;
    this.limit = limit;
    this.cost = cost;
    this.mode = mode;
  }

  public long counter() {
    return counter;
  }

  public long key() {
    return key;
  }

  public Limit limit() {
    return limit;
  }

  public long cost() {
    return cost;
  }

  public Mode mode() {
    return mode;
  }

  /** Records the answer. Every time is a duration, since only the owner's clock counts. */
  public void answer(boolean over, long used, long remaining, long resetMicros, long waitMicros) {
    this.over = over;
    this.used = used;
    this.remaining = remaining;
    this.resetMicros = resetMicros;
    this.waitMicros = waitMicros;
  }

  /** Whether the cost did not fit. */
  public boolean over() {
    return over;
  }

  /** Whether this charge is a reason for its set to be refused. */
  public boolean refuses() {
    return over && (mode == Mode.TAKE || mode == Mode.CHECK);
  }

  /** What counts against the key now, this charge included if it was spent. */
  public long used() {
    return used;
  }

  /** What the key may still spend at once; never negative. */
  public long remaining() {
    return remaining;
  }

  /** The time until quota next frees up; 0 if nothing is used, and for concurrency. */
  public long resetMicros() {
    return resetMicros;
  }

  /**
   * If {@link #over}, the time until the cost fits; otherwise how long to hold the request back.
   */
  public long waitMicros() {
    return waitMicros;
  }
}
