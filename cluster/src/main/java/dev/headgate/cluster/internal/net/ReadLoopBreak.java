package dev.headgate.cluster.internal.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.epoll.Native;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;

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

  /** Throws one that no other handler of the channel will see, unless that would not be safe. */
  static void throwOn(Channel channel) {
    if (channel.pipeline().get(Catcher.class) == null) {
      if (channel instanceof EpollSocketChannel && !keepRegistered(channel)) {
        return;
      }
      channel.pipeline().addFirst(new Catcher());
    }
    throw new ReadLoopBreak();
  }

  /**
   * A paused socket whose peer has closed waits for no event. Netty then takes it out of the epoll
   * set, and fails to put it back. Waiting for errors, which epoll reports anyway, keeps it in.
   */
  private static boolean keepRegistered(Channel channel) {
    try {
      Method setFlag =
          Class.forName("io.netty.channel.epoll.AbstractEpollChannel")
              .getDeclaredMethod("setFlag", int.class);
      setFlag.setAccessible(true);
      setFlag.invoke(channel, Native.EPOLLERR);
      return true;
    } catch (ReflectiveOperationException | InaccessibleObjectException anotherNetty) {
      return false;
    }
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
