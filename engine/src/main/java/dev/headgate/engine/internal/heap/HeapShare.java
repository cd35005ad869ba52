package dev.headgate.engine.internal.heap;

/** Bounds that follow the largest size of the heap, so that together they fit a small one. */
public final class HeapShare {
  private static final long HEAP_BYTES = Runtime.getRuntime().maxMemory();

  private HeapShare() {}

  /** The bytes in one of so many equal parts of the heap. */
  public static long bytes(int parts) {
    return HEAP_BYTES / parts;
  }

  /** How many items fit in one of so many parts: at least 1, and at most {@code most}. */
  public static int items(int parts, int bytesEach, int most) {
    return (int) Math.max(1, Math.min(most, bytes(parts) / bytesEach));
  }
}
