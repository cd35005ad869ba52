package dev.headgate.cluster.counting.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import io.vertx.core.buffer.Buffer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Reads what a {@link WireWriter} wrote. Only holders of the cluster's secret can send it. */
public final class WireReader {
  private static final Algorithm[] ALGORITHMS = Algorithm.values();
  private static final Limit.Alignment[] ALIGNMENTS = Limit.Alignment.values();
  private static final Mode[] MODES = Mode.values();
  private static final Outcome[] OUTCOMES = Outcome.values();

  private final List<Limit> limits = new ArrayList<>();
  private final ByteBuffer in;

  public WireReader(Buffer message) {
    in = ByteBuffer.wrap(message.getBytes());
  }

  public boolean hasMore() {
    return in.hasRemaining();
  }

  public long fixed() {
    return in.getLong();
  }

  public long number() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = in.get();
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  /** The number of items that follow, which the message must have room for. */
  public int count() {
    long count = number();
    if (count < 0 || count > in.remaining()) {
      throw new IllegalArgumentException("the message is cut short");
    }
    return (int) count;
  }

  public boolean flag() {
    return number() != 0;
  }

  public byte[] bytes() {
    byte[] value = new byte[count()];
    in.get(value);
    return value;
  }

  public String text() {
    return new String(bytes(), UTF_8);
  }

  public BitSet bits() {
    return BitSet.valueOf(bytes());
  }

  public List<Charge> charges() {
    int count = count();
    List<Charge> charges = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      charges.add(new Charge(fixed(), fixed(), limit(), number(), oneOf(MODES), number()));
    }
    return charges;
  }

  /** Gives each charge its answer, unless they were unavailable. */
  public Outcome answers(List<Charge> charges) {
    Outcome outcome = oneOf(OUTCOMES);
    if (outcome != Outcome.UNAVAILABLE) {
      for (Charge charge : charges) {
        charge.answer(flag(), number(), number(), number(), number());
      }
    }
    return outcome;
  }

  public List<Holding> holdings() {
    List<Holding> holdings = new ArrayList<>();
    for (int left = count(); left > 0; left--) {
      holdings.add(new Holding(new CountId(fixed(), fixed()), limit(), number(), number()));
    }
    return holdings;
  }

  private Limit limit() {
    int index = (int) number();
    if (index == limits.size()) {
      limits.add(
          new Limit(oneOf(ALGORITHMS), number(), number(), number(), number(), oneOf(ALIGNMENTS)));
    }
    return limits.get(index);
  }

  private <T> T oneOf(T[] values) {
    return values[(int) number()];
  }
}
