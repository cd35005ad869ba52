package dev.headgate.formats.caddy;

import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.net.IpRange;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Splits a range of addresses into CIDR blocks, which are all that Caddy reads. */
final class Cidrs {
  private Cidrs() {}

  static Stream<String> of(IpRange range) {
    List<String> blocks = new ArrayList<>();
    int width = range.first().isV4() ? 32 : 128;
    BigInteger end = number(range.last()).add(BigInteger.ONE);
    for (BigInteger at = number(range.first()); at.compareTo(end) < 0; ) {
      int fits = end.subtract(at).bitLength() - 1;
      int bits = Math.min(fits, at.signum() == 0 ? width : at.getLowestSetBit());
      IpAddress base = new IpAddress(at.shiftRight(Long.SIZE).longValue(), at.longValue());
      blocks.add(bits == 0 ? base.toString() : base + "/" + (width - bits));
      at = at.add(BigInteger.ONE.shiftLeft(bits));
    }
    return blocks.stream();
  }

  private static BigInteger number(IpAddress address) {
    return new BigInteger(
        1, ByteBuffer.allocate(16).putLong(address.high()).putLong(address.low()).array());
  }
}
