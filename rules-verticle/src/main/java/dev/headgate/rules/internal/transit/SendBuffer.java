package dev.headgate.rules.internal.transit;

import io.netty.channel.Channel;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.uring.IoUringChannelOption;
import io.netty.channel.uring.IoUringSocketChannel;

/** The kernel's buffer for what a socket has yet to send. */
public final class SendBuffer {
  private static final long MAX_UNSENT_BYTES = 32 * 1024;

  private SendBuffer() {}

  /**
   * Linux otherwise takes up to 4 MB for a peer that has stalled, and reports no progress until a
   * third of it has gone. Bytes in flight are not limited, so a distant peer is no slower. The
   * JDK's own sockets lack the option.
   */
  public static void limit(Channel channel) {
    if (channel instanceof IoUringSocketChannel) {
      channel.config().setOption(IoUringChannelOption.TCP_NOTSENT_LOWAT, MAX_UNSENT_BYTES);
    } else if (channel instanceof EpollSocketChannel) {
      channel.config().setOption(EpollChannelOption.TCP_NOTSENT_LOWAT, MAX_UNSENT_BYTES);
    }
  }
}
