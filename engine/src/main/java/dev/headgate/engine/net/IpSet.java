package dev.headgate.engine.net;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** An immutable set of addresses: disjoint ranges, sorted in flat arrays and found by bisection. */
public final class IpSet {
  private static final IpAddress V4_ZERO = IpAddress.of(new byte[4]);

  // With the sign bit flipped, so that the order of ints is the order of addresses.
  private final int[] v4Firsts;
  private final int[] v4Lasts;

  /** Four longs a range: the halves of its first address, then those of its last. */
  private final long[] v6;

  private final boolean coversEveryone;

  private IpSet(List<IpRange> v4Ranges, List<IpRange> v6Ranges) {
    v4Firsts = v4Ranges.stream().mapToInt(range -> sortable(range.first())).toArray();
    v4Lasts = v4Ranges.stream().mapToInt(range -> sortable(range.last())).toArray();
    v6 = new long[4 * v6Ranges.size()];
    int at = 0;
    for (IpRange range : v6Ranges) {
      v6[at++] = range.first().high();
      v6[at++] = range.first().low();
      v6[at++] = range.last().high();
      v6[at++] = range.last().low();
    }
    coversEveryone =
        v4Ranges.stream().anyMatch(IpRange::coversEveryone)
            || v6Ranges.stream().anyMatch(IpRange::coversEveryone);
  }

  public static IpSet of(Collection<IpRange> ranges) {
    return new IpSet(merged(ranges, true), merged(ranges, false));
  }

  private static List<IpRange> merged(Collection<IpRange> ranges, boolean v4) {
    List<IpRange> merged = new ArrayList<>();
    for (IpRange range :
        ranges.stream()
            .filter(range -> range.first().isV4() == v4)
            .sorted(Comparator.comparing(IpRange::first))
            .toList()) {
      int end = merged.size() - 1;
      if (end < 0 || leavesGap(merged.get(end).last(), range.first())) {
        merged.add(range);
      } else if (range.last().compareTo(merged.get(end).last()) > 0) {
        merged.set(end, new IpRange(merged.get(end).first(), range.last()));
      }
    }
    return merged;
  }

  private static boolean leavesGap(IpAddress last, IpAddress next) {
    long carry = last.low() == -1 ? 1 : 0;
    return next.compareTo(last) > 0
        && (next.low() != last.low() + 1 || next.high() != last.high() + carry);
  }

  private static int sortable(IpAddress v4) {
    return (int) v4.low() ^ Integer.MIN_VALUE;
  }

  private static IpAddress fromSortable(int bits) {
    return new IpAddress(0, V4_ZERO.low() | Integer.toUnsignedLong(bits ^ Integer.MIN_VALUE));
  }

  public boolean contains(IpAddress address) {
    if (address.isV4()) {
      int bits = sortable(address);
      int found = Arrays.binarySearch(v4Firsts, bits);
      return found >= 0 || (found < -1 && bits <= v4Lasts[-found - 2]);
    }
    int from = 0;
    int to = v6.length / 4;
    while (from < to) {
      int middle = (from + to) >>> 1;
      int at = 4 * middle;
      if (IpAddress.compare(address.high(), address.low(), v6[at], v6[at + 1]) < 0) {
        to = middle;
      } else if (IpAddress.compare(address.high(), address.low(), v6[at + 2], v6[at + 3]) > 0) {
        from = middle + 1;
      } else {
        return true;
      }
    }
    return false;
  }

  public boolean containsAll(IpSet other) {
    List<IpRange> both = ranges();
    both.addAll(other.ranges());
    return of(both).equals(this);
  }

  public boolean isEmpty() {
    return v4Firsts.length == 0 && v6.length == 0;
  }

  /** Whether the ranges add up to all of IPv4 or all of IPv6. */
  public boolean coversEveryone() {
    return coversEveryone;
  }

  /** The fewest ranges that make up this set, in order, IPv4 first. */
  public List<IpRange> ranges() {
    List<IpRange> ranges = new ArrayList<>();
    for (int i = 0; i < v4Firsts.length; i++) {
      ranges.add(new IpRange(fromSortable(v4Firsts[i]), fromSortable(v4Lasts[i])));
    }
    for (int at = 0; at < v6.length; at += 4) {
      ranges.add(
          new IpRange(new IpAddress(v6[at], v6[at + 1]), new IpAddress(v6[at + 2], v6[at + 3])));
    }
    return ranges;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof IpSet set
        && Arrays.equals(v4Firsts, set.v4Firsts)
        && Arrays.equals(v4Lasts, set.v4Lasts)
        && Arrays.equals(v6, set.v6);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(v4Firsts) + Arrays.hashCode(v6);
  }

  @Override
  public String toString() {
    return ranges().toString();
  }
}
