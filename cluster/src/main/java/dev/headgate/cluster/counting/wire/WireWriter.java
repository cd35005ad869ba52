package dev.headgate.cluster.counting.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import io.vertx.core.buffer.Buffer;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;

/** Builds a message between counting nodes. {@link WireReader} has a method to match each one. */
@SuppressWarnings("EnumOrdinal") // Their order is part of the protocol, and a test holds it.
public final class WireWriter {
  private static final int MAX_NUMBER_BYTES = 10;

  private final IdentityHashMap<Limit, Integer> limits = new IdentityHashMap<>(4);
  private ByteBuffer out = ByteBuffer.allocate(256);

  /** Eight bytes, for hashes and other random values. */
  public WireWriter fixed(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  /** LEB128, for values that are usually small. */
  public WireWriter number(long value) {
    ByteBuffer to = room(MAX_NUMBER_BYTES);
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      to.put((byte) (rest | 0x80));
    }
    to.put((byte) rest);
    return this;
  }

  public WireWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  public WireWriter bytes(byte[] value) {
    number(value.length);
    room(value.length).put(value);
    return this;
  }

  public WireWriter text(String value) {
    return bytes(value.getBytes(UTF_8));
  }

  public WireWriter bits(BitSet value) {
    return bytes(value.toByteArray());
  }

  /** A set of charges, without their placements. */
  public WireWriter charges(List<Charge> charges) {
    number(charges.size());
    for (Charge charge : charges) {
      fixed(charge.counter()).fixed(charge.key()).limit(charge.limit());
      number(charge.cost()).number(charge.mode().ordinal()).number(charge.ageMicros());
    }
    return this;
  }

  /** What became of a set of charges. */
  public WireWriter answers(Outcome outcome, List<Charge> charges) {
    number(outcome.ordinal());
    if (outcome != Outcome.UNAVAILABLE) {
      for (Charge charge : charges) {
        flag(charge.over()).number(charge.used()).number(charge.remaining());
        number(charge.resetMicros()).number(charge.waitMicros());
      }
    }
    return this;
  }

  public WireWriter holdings(List<Holding> holdings) {
    number(holdings.size());
    for (Holding holding : holdings) {
      fixed(holding.id().counter()).fixed(holding.id().key()).limit(holding.limit());
      number(holding.atLeast()).number(holding.atMost());
    }
    return this;
  }

  public Buffer toBuffer() {
    return Buffer.buffer(out.position()).appendBytes(out.array(), 0, out.position());
  }

  /** A limit is spelt out once in a message, and numbered from then on. */
  private void limit(Limit limit) {
    Integer known = limits.putIfAbsent(limit, limits.size());
    if (known != null) {
      number(known);
      return;
    }
    number(limits.size() - 1).number(limit.algorithm().ordinal()).number(limit.events());
    number(limit.windowMicros()).number(limit.burst()).number(limit.maxDelayMicros());
    number(limit.alignment().ordinal());
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
    }
    return out;
  }
}
