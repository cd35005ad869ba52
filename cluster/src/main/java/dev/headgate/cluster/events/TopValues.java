package dev.headgate.cluster.events;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The most frequent values of a stream, in bounded memory: Space-Saving (Metwally, Agrawal and El
 * Abbadi), evicting in bulk. A newcomer is ranked as if it had been the largest value evicted so
 * far, so a frequent value gets in however late it comes. The counts that are shown leave that
 * credit out: they are never too high, and exact until something is evicted.
 */
public final class TopValues {
  private static final int KEPT = 1024;
  private static final int SLOT_BYTES = 112;

  public record Ranked(String value, long count) {}

  private static final class Slot {
    long count;
    long credit;

    long rank() {
      return count + credit;
    }
  }

  private final Map<String, Slot> slots = new HashMap<>();
  private long largestEvicted;
  private long chars;

  void add(String value, long count) {
    Slot slot = slots.get(value);
    if (slot == null) {
      if (slots.size() == 2 * KEPT) {
        evict();
      }
      slot = new Slot();
      slot.credit = largestEvicted;
      slots.put(value, slot);
      chars += value.length();
    }
    slot.count += count;
  }

  long heapBytes() {
    return (long) slots.size() * SLOT_BYTES + 2 * chars;
  }

  public long count(String value) {
    Slot slot = slots.get(value);
    return slot == null ? 0 : slot.count;
  }

  public List<Ranked> top(int most) {
    return slots.entrySet().stream()
        .map(slot -> new Ranked(slot.getKey(), slot.getValue().count))
        .sorted(Comparator.comparingLong(Ranked::count).reversed().thenComparing(Ranked::value))
        .limit(most)
        .toList();
  }

  void write(DataOutput out, int most) throws IOException {
    List<Ranked> top = top(most);
    out.writeShort(top.size());
    for (Ranked ranked : top) {
      out.writeUTF(ranked.value());
      out.writeLong(ranked.count());
    }
  }

  void merge(DataInput in) throws IOException {
    for (int left = in.readShort(); left > 0; left--) {
      add(in.readUTF(), in.readLong());
    }
  }

  private void evict() {
    long[] ranks = slots.values().stream().mapToLong(Slot::rank).sorted().toArray();
    largestEvicted = ranks[KEPT - 1];
    slots.values().removeIf(slot -> slot.rank() <= largestEvicted);
    chars = slots.keySet().stream().mapToLong(String::length).sum();
  }
}
