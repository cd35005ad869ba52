package dev.headgate.cluster.internal.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;

/**
 * Ends a read loop that nothing else can end.
 *
 * <p>Once a peer has closed its side, epoll and io_uring read all that the socket holds, paused or
 * not (Netty 4.2.20). That is 128 KB or more for each slow client of an upstream that closes after
 * its response. An exception leaves the loop with the socket intact, and the next read goes on.
 */
final class ReadLoopBreak extends RuntimeException {
  private ReadLoopBreak() {
    super(null, null, false, false);
  }

  /** No other handler of the channel will see it. */
  static ReadLoopBreak on(Channel channel) {
    if (channel.pipeline().get(Catcher.class) == null) {
      channel.pipeline().addFirst(new Catcher());
    }
    return new ReadLoopBreak();
  }

  private static final class Catcher extends ChannelInboundHandlerAdapter {
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (!(cause instanceof ReadLoopBreak)) {
        context.fireExceptionCaught(cause);
      }
    }
  }
}
