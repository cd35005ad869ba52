package dev.headgate.rules.internal.transit;

import dev.headgate.cluster.internal.net.ReadBuffers;
import dev.headgate.rules.wire.ReadSwitch;
import io.netty.channel.Channel;

/**
 * Reads a socket in pieces no larger than its account's window.
 *
 * <p>A read counts from the moment that it starts, because io_uring starts one for every ready
 * socket before any of them comes in.
 */
public final class PacedReads implements ReadBuffers.Limit {
  /** Evictions wait until all ready sockets have been read, and those reads must add little. */
  private static final int OVERDRAWN_READ_BYTES = 256;

  private final ReadSwitch reads;
  private final int expansion;
  private Account account;
  private long readingBytes;

  /** The expansion is how many times its size a read may take once it has been decoded. */
  public PacedReads(Channel channel, ReadSwitch reads, Account account, int expansion) {
    this.reads = reads;
    this.account = account;
    this.expansion = expansion;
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
    int bytes = Math.min(wantedBytes, load > 1 ? OVERDRAWN_READ_BYTES : account.windowBytes(load));
    readingBytes = (long) bytes * expansion;
    account.loop().addReading(readingBytes);
    return bytes;
  }

  @Override
  public void afterRead() {
    account.loop().addReading(-readingBytes);
    readingBytes = 0;
  }

  @Override
  public boolean allowsAnother() {
    return reads.isOn() && account.hasPlenty();
  }
}
