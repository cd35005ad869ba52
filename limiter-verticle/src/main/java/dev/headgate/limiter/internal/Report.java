package dev.headgate.limiter.internal;

import dev.headgate.cluster.counting.store.Checkpoint;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one limiter tells another, when there is news and every few seconds. It states how things
 * stand rather than what changed, so a lost report is made good by the next.
 *
 * @param number rises with each report, so that one that was overtaken is ignored
 * @param yourEpoch the receiver's epoch as the sender knows it, for which alone the yield holds
 * @param yielded the receiver's partitions that the sender has closed, and handed over all it had
 *     of
 * @param handovers counts to merge, for partitions that the receiver owns
 * @param copies checkpoints to follow, for partitions on which the receiver stands by
 * @param uncovered the receiver's partitions for which the sender stands by, but has no copy to
 *     follow; null from release 0.1.0
 */
record Report(
    String sender,
    long number,
    long epoch,
    boolean leaving,
    long yourEpoch,
    BitSet yielded,
    List<Checkpoint> handovers,
    List<Checkpoint> copies,
    @Nullable BitSet uncovered) {

  /** Partitions close only as they are sent, so a large store moves without a long pause. */
  static final int FULL_BYTES = 256 << 10;

  static Report decode(Buffer bytes, long nowMicros) {
    WireReader in = new WireReader(bytes);
    return new Report(
        in.text(),
        in.number(),
        in.number(),
        in.flag(),
        in.number(),
        in.bits(),
        read(in, nowMicros),
        read(in, nowMicros),
        in.hasMore() ? in.bits() : null);
  }

  /** The report without its number and its counts, to compare with another. */
  Report state() {
    return new Report(
        sender, 0, epoch, leaving, yourEpoch, yielded, List.of(), List.of(), uncovered);
  }

  boolean hasCounts() {
    return !handovers.isEmpty() || !copies.isEmpty();
  }

  /** Whether it may have had no room for all that was due. */
  boolean isFull() {
    return Stream.concat(handovers.stream(), copies.stream())
            .mapToLong(each -> each.export().length)
            .sum()
        >= FULL_BYTES;
  }

  /** Checkpoints travel with their age, so the two nodes' clocks need not agree. */
  Buffer encode(long nowMicros) {
    WireWriter out =
        new WireWriter()
            .text(sender)
            .number(number)
            .number(epoch)
            .flag(leaving)
            .number(yourEpoch)
            .bits(yielded);
    for (List<Checkpoint> checkpoints : List.of(handovers, copies)) {
      out.number(checkpoints.size());
      for (Checkpoint each : checkpoints) {
        out.number(each.partition())
            .flag(each.whole())
            .number(Math.max(0, nowMicros - each.takenMicros()))
            .bytes(each.export());
      }
    }
    return (uncovered == null ? out : out.bits(uncovered)).toBuffer();
  }

  private static List<Checkpoint> read(WireReader in, long nowMicros) {
    List<Checkpoint> checkpoints = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      checkpoints.add(
          new Checkpoint((int) in.number(), in.flag(), nowMicros - in.number(), in.bytes()));
    }
    return checkpoints;
  }
}
