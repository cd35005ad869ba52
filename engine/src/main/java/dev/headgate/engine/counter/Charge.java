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
  private final long ageMicros;

  private Placement placement = Placement.EXACT;
  private boolean skipped;
  private boolean over;
  private long used;
  private long remaining;
  private long resetMicros;
  private long waitMicros;

  /** Takes keyed hashes of the counter's name and of the key's value: see {@code KeyHasher}. */
  public Charge(long counter, long key, Limit limit, long cost, Mode mode) {
    this(counter, key, limit, cost, mode, 0);
  }

  /** As above, with the {@link #ageMicros} of a refund. */
  public Charge(long counter, long key, Limit limit, long cost, Mode mode, long ageMicros) {
    if (cost < 0) {
      throw new IllegalArgumentException("A cost cannot be negative: " + cost);
    }
    this.ageMicros = Math.max(0, ageMicros);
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

  /**
   * For a refund, how long ago the answer to the charge that it undoes arrived. A refund gives
   * nothing once that charge has stopped counting; with an age of 0 it undoes the latest charge.
   */
  public long ageMicros() {
    return ageMicros;
  }

  /** The charge that undoes this one, which was answered so long ago. */
  public Charge refund(long ageMicros) {
    return new Charge(counter, key, limit, cost, Mode.REFUND, ageMicros).placed(placement);
  }

  /** Another charge on the same count. */
  public Charge again(long otherCost, Mode otherMode) {
    return new Charge(counter, key, limit, otherCost, otherMode).placed(placement);
  }

  public Placement placement() {
    return placement;
  }

  /** Sets the placement, and gives this charge. */
  public Charge placed(Placement where) {
    placement = where;
    return this;
  }

  /** Whether the cost is spent if it fits and the set passes. */
  public boolean spends() {
    return mode == Mode.TAKE || mode == Mode.WATCH;
  }

  /** Records the answer. Every time is a duration, since only the owner's clock counts. */
  public void answer(boolean over, long used, long remaining, long resetMicros, long waitMicros) {
    this.skipped = false;
    this.over = over;
    this.used = used;
    this.remaining = remaining;
    this.resetMicros = resetMicros;
    this.waitMicros = waitMicros;
  }

  /** Answers a charge that no counter has seen, though the rest of its set may pass. */
  public void skip() {
    answer(false, 0, limit.burst(), 0, 0);
    skipped = true;
  }

  public boolean isSkipped() {
    return skipped;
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
