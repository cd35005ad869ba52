package dev.headgate.cluster.counting.wire;

import io.vertx.core.buffer.Buffer;
import java.util.BitSet;

/**
 * A limiter's answer to a probe.
 *
 * @param epoch changes whenever the limiter may have been replaced without knowing it
 * @param open the partitions that it serves; never changed once it is here
 */
public record Standing(long epoch, BitSet open) {
  public static Standing none() {
    return new Standing(0, new BitSet());
  }

  public static Standing decode(Buffer bytes) {
    WireReader in = new WireReader(bytes);
    return new Standing(in.fixed(), in.bits());
  }

  public Buffer encode() {
    return new WireWriter().fixed(epoch).bits(open).toBuffer();
  }
}
