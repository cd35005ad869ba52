package dev.headgate.cluster.internal.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.util.UncheckedBooleanSupplier;

/**
 * Sizes one socket's reads as Netty does, under a limit that can be given later. Netty fixes the
 * allocator at the first read, which over TLS is long before Vert.x shows the connection.
 */
@SuppressWarnings("deprecation") // Netty deprecates Handle, and its transports still require one.
public final class ReadBuffers extends AdaptiveRecvByteBufAllocator {
  private static final int MAX_READS_IN_A_ROW = 16;

  /** Called on the socket's event loop. */
  public interface Limit {
    /** The size of the read that is about to start, up to what Netty wants. */
    int beforeRead(int wantedBytes);

    default void afterRead() {}

    /** Whether another read may follow at once, before other sockets have had their turn. */
    default boolean allowsAnother() {
      return false;
    }

    /** Whether reading has been switched off. */
    default boolean isPaused() {
      return false;
    }
  }

  private static final Limit NONE =
      new Limit() {
        @Override
        public int beforeRead(int wantedBytes) {
          return wantedBytes;
        }

        @Override
        public boolean allowsAnother() {
          return true;
        }
      };

  private final Channel channel;
  private Limit limit = NONE;

  private ReadBuffers(Channel channel) {
    this.channel = channel;
    maxMessagesPerRead(MAX_READS_IN_A_ROW);
  }

  /** The channel's own, which takes effect only if it is first asked for before any read. */
  public static ReadBuffers of(Channel channel) {
    if (channel.config().getRecvByteBufAllocator() instanceof ReadBuffers installed) {
      return installed;
    }
    ReadBuffers buffers = new ReadBuffers(channel);
    channel.config().setRecvByteBufAllocator(buffers);
    return buffers;
  }

  public void limitBy(Limit limit) {
    this.limit = limit;
  }

  @Override
  public Handle newHandle() {
    return new LimitedHandle(super.newHandle());
  }

  private final class LimitedHandle extends DelegatingHandle implements ExtendedHandle {
    private boolean midLoop;

    LimitedHandle(Handle adaptive) {
      super(adaptive);
    }

    @Override
    public ByteBuf allocate(ByteBufAllocator allocator) {
      if (midLoop && limit.isPaused()) {
        ReadLoopBreak.throwOn(channel);
      }
      return allocator.ioBuffer(limit.beforeRead(guess()));
    }

    @Override
    public void lastBytesRead(int bytes) {
      limit.afterRead();
      midLoop = true;
      super.lastBytesRead(bytes);
    }

    @Override
    public void reset(ChannelConfig config) {
      midLoop = false;
      super.reset(config);
    }

    @Override
    public boolean continueReading() {
      return super.continueReading() && limit.allowsAnother();
    }

    @Override
    public boolean continueReading(UncheckedBooleanSupplier maybeMoreData) {
      return ((ExtendedHandle) delegate()).continueReading(maybeMoreData) && limit.allowsAnother();
    }
  }
}
