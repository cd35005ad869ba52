package dev.headgate.rules.internal.transit;

import dev.headgate.cluster.internal.net.ReadBuffers;
import dev.headgate.rules.wire.ReadSwitch;
import io.netty.channel.Channel;
import java.util.function.LongSupplier;

/**
 * Reads a socket in pieces no larger than its account's window.
 *
 * <p>A read counts from the moment that it starts, because io_uring starts one for every ready
 * socket before any of them comes in.
 */
public final class PacedReads implements ReadBuffers.Limit {
  /** Short headers, tiny chunks and pipelined requests grow so much as they are decoded. */
  private static final int EXPANSION = 32;

  /** Evictions wait until all ready sockets have been read, and those reads must add little. */
  private static final int OVERDRAWN_READ_BYTES = 512;

  private static final int MIN_READ_BYTES = 32;

  private final ReadSwitch reads;
  private final LongSupplier plainBytes;
  private Account account;
  private long readingBytes;

  /** The supplier says how many of the bytes to come take no more than their size once decoded. */
  public PacedReads(Channel channel, ReadSwitch reads, Account account, LongSupplier plainBytes) {
    this.reads = reads;
    this.account = account;
    this.plainBytes = plainBytes;
    ReadBuffers.of(channel).limitBy(this);
    channel.closeFuture().addListener(closed -> afterRead());
  }

  /** The account must be of the same event loop. */
  public void paceBy(Account another) {
    account = another;
  }

  @Override
  public int beforeRead(int wantedBytes) {
    // A read that was cancelled reports no end.
    afterRead();
    double load = account.loop().expectedLoad();
    int bytes = Math.min(wantedBytes, account.windowBytes(load));
    int plain = (int) Math.min(bytes, plainBytes.getAsLong());
    if (load > 1) {
      int allowed = Math.max(MIN_READ_BYTES, (int) (OVERDRAWN_READ_BYTES / (load * load * load)));
      bytes = Math.min(bytes, plain + allowed);
    }
    readingBytes = plain + (long) (bytes - plain) * EXPANSION;
    account.loop().addReading(readingBytes);
    return bytes;
  }

  @Override
  public void afterRead() {
    account.loop().addReading(-readingBytes);
    readingBytes = 0;
  }

  @Override
  public boolean isPaused() {
    return !reads.isOn();
  }

  @Override
  public boolean allowsAnother() {
    return reads.isOn() && account.hasPlenty();
  }
}
