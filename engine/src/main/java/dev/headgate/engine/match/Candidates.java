package dev.headgate.engine.match;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some entries of an index, in their order. Immutable. */
final class Candidates<T> extends AbstractList<T> implements RandomAccess {
  /** Copying a long list into every node below it would take quadratic memory. */
  private static final int MAX_INHERITED = 64;

  private final List<T> entries;
  private final int[] positions;

  Candidates(List<T> entries, int... sortedPositions) {
    this.entries = entries;
    this.positions = sortedPositions;
  }

  /** Other entries of the same index. */
  Candidates<T> at(IntStream positions) {
    return new Candidates<>(entries, positions.sorted().distinct().toArray());
  }

  /** Takes in, ahead of time, entries that every lookup would add to these anyway. */
  Candidates<T> inheriting(Candidates<T> wider) {
    return wider.size() > MAX_INHERITED ? this : union(wider);
  }

  /** The entries of both. Allocates only if neither holds the other. */
  Candidates<T> union(Candidates<T> other) {
    if (other.positions.length == 0) {
      return this;
    }
    if (positions.length == 0) {
      return other;
    }
    int size = merge(positions, other.positions, null);
    if (size == positions.length || size == other.positions.length) {
      return size == positions.length ? this : other;
    }
    int[] merged = new int[size];
    merge(positions, other.positions, merged);
    return new Candidates<>(entries, merged);
  }

  /** Counts the distinct positions, and writes them if given somewhere to. */
  private static int merge(int[] left, int[] right, int @Nullable [] merged) {
    int size = 0;
    int l = 0;
    int r = 0;
    while (l < left.length || r < right.length) {
      int fromLeft = l < left.length ? left[l] : Integer.MAX_VALUE;
      int fromRight = r < right.length ? right[r] : Integer.MAX_VALUE;
      if (merged != null) {
        merged[size] = Math.min(fromLeft, fromRight);
      }
      size++;
      l += fromLeft <= fromRight ? 1 : 0;
      r += fromRight <= fromLeft ? 1 : 0;
    }
    return size;
  }

  @Override
  public T get(int index) {
    return entries.get(positions[index]);
  }

  @Override
  public int size() {
    return positions.length;
  }
}
