package dev.headgate.engine.counter;

/** Splits the keys into the units of locking, growth, export and ownership. */
public final class Partitions {

  private static final int BITS = 8;

  public static final int COUNT = 1 << BITS;

  private Partitions() {}

  /** The partition of a {@link Charge#key}: all limits on one client share it. */
  public static int of(long key) {
    return (int) ((key * 0x9e3779b97f4a7c15L) >>> (Long.SIZE - BITS));
  }
}
