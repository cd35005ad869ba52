package dev.headgate.engine.counter;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * The bytes of a {@link Snapshot}. Fields with a size in bytes are big-endian; the others are
 * unsigned LEB128.
 *
 * <pre>
 * version(1) partition stamp(8) resets reset... entries entry... crc32c(4)
 * reset: id(8) mark(8) age life
 * entry: id(8) traits(1) life extra runs (age count)...
 * </pre>
 */
final class SnapshotCodec {

  private static final int VERSION = 1;

  /** Far above any real count or age, and low enough that sums of them cannot overflow. */
  private static final long MAX_NUMBER = 1L << 56;

  private static final int MAX_FIELD_BYTES = 9;

  private SnapshotCodec() {}

  static byte[] encode(Snapshot snapshot) {
    ByteBuffer out = ByteBuffer.allocate(mostBytes(snapshot));
    out.put((byte) VERSION);
    writeNumber(out, snapshot.partition());
    out.putLong(snapshot.stampMicros());
    writeNumber(out, snapshot.resets().size());
    snapshot.resets().forEach((id, reset) -> writeReset(out, id, reset));
    writeNumber(out, snapshot.entries().size());
    snapshot.entries().forEach(entry -> writeEntry(out, entry));
    out.putInt(checksum(out.array(), out.position()));
    return Arrays.copyOf(out.array(), out.position());
  }

  private static int mostBytes(Snapshot snapshot) {
    long fields = 6 + 4L * snapshot.resets().size();
    for (SavedEntry entry : snapshot.entries()) {
      fields += 5 + 2L * entry.runs();
    }
    return Math.toIntExact(fields * MAX_FIELD_BYTES);
  }

  static Snapshot decode(byte[] bytes) throws DamagedSnapshotException {
    int length = bytes.length - Integer.BYTES;
    require(length > 0, "they are cut short");
    require(
        ByteBuffer.wrap(bytes).getInt(length) == checksum(bytes, length),
        "the checksum does not match");
    ByteBuffer in = ByteBuffer.wrap(bytes, 0, length);
    int version = Byte.toUnsignedInt(in.get());
    require(version == VERSION, "they are version " + version + ", not " + VERSION);
    try {
      return readSnapshot(in);
    } catch (BufferUnderflowException e) {
      throw new DamagedSnapshotException("they are cut short");
    }
  }

  private static Snapshot readSnapshot(ByteBuffer in) throws DamagedSnapshotException {
    int partition = (int) readNumber(in, 0, Partitions.COUNT - 1);
    long stampMicros = in.getLong();
    Map<Long, Reset> resets = new LinkedHashMap<>();
    for (long left = readNumber(in, 0, in.remaining()); left > 0; left--) {
      resets.put(readId(in), readReset(in));
    }
    List<SavedEntry> entries = new ArrayList<>();
    for (long left = readNumber(in, 0, in.remaining()); left > 0; left--) {
      entries.add(readEntry(in));
    }
    require(!in.hasRemaining(), "there are bytes after the last counter");
    return new Snapshot(partition, stampMicros, resets, entries);
  }

  private static void writeReset(ByteBuffer out, long id, Reset reset) {
    out.putLong(id);
    out.putLong(reset.mark());
    writeNumber(out, -reset.time());
    writeNumber(out, reset.lifeMicros());
  }

  private static Reset readReset(ByteBuffer in) throws DamagedSnapshotException {
    return new Reset(
        in.getLong(), -readNumber(in, 0, MAX_NUMBER), readNumber(in, 0, Entry.MAX_MICROS));
  }

  private static void writeEntry(ByteBuffer out, SavedEntry entry) {
    out.putLong(entry.id());
    out.put((byte) entry.traits());
    writeNumber(out, entry.lifeMicros());
    writeNumber(out, entry.extra());
    writeNumber(out, entry.runs());
    for (int run = 0; run < entry.runs(); run++) {
      writeNumber(out, entry.ageMicros(run));
      writeNumber(out, entry.count(run));
    }
  }

  private static SavedEntry readEntry(ByteBuffer in) throws DamagedSnapshotException {
    long id = readId(in);
    int traits = Byte.toUnsignedInt(in.get());
    int kind = Entry.kindOf(traits);
    require(kind < Meter.CONCURRENCY, "a counter is of an unknown kind");
    long lifeMicros = readNumber(in, 0, Entry.MAX_MICROS);
    long extra = readNumber(in, 0, Entry.MAX_COUNT);
    int runs = (int) readNumber(in, 1, kind == Meter.SLIDING_WINDOW ? RunLog.MAX_RUNS : 1);
    long[] ages = new long[runs];
    long[] counts = new long[runs];
    for (int run = 0; run < runs; run++) {
      ages[run] = readNumber(in, 0, run == 0 ? MAX_NUMBER : ages[run - 1]);
      counts[run] = readNumber(in, 1, MAX_NUMBER);
    }
    return new SavedEntry(id, traits, lifeMicros, extra, ages, counts);
  }

  private static long readId(ByteBuffer in) throws DamagedSnapshotException {
    long id = in.getLong();
    require(id > 0, "a counter's id is out of range");
    return id;
  }

  private static void writeNumber(ByteBuffer out, long value) {
    long rest = Math.min(value, MAX_NUMBER);
    for (; rest > 0x7f; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
  }

  private static long readNumber(ByteBuffer in, long min, long max)
      throws DamagedSnapshotException {
    long value = 0;
    int shift = 0;
    byte next;
    do {
      next = in.get();
      value |= (next & 0x7fL) << shift;
      shift += 7;
    } while (next < 0 && shift < Long.SIZE - 1);
    require(next >= 0 && value >= min && value <= max, "a number is out of range");
    return value;
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  private static void require(boolean holds, String otherwise) throws DamagedSnapshotException {
    if (!holds) {
      throw new DamagedSnapshotException(otherwise);
    }
  }
}
