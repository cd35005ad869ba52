package dev.headgate.rules.proxy;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * Holds a close back until all that is queued has left. After the timeout it closes in any case.
 */
// Netty's futures for closing a channel carry nothing to act on.
@SuppressWarnings("FutureReturnValueIgnored")
final class FlushBeforeClose extends ChannelOutboundHandlerAdapter {
  private final Duration timeout;

  FlushBeforeClose(Duration timeout) {
    this.timeout = timeout;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    Future<?> timer =
        context.executor().schedule(() -> context.close(), timeout.toNanos(), TimeUnit.NANOSECONDS);
    context.channel().closeFuture().addListener(closed -> timer.cancel(false));
  }

  @Override
  public void close(ChannelHandlerContext context, ChannelPromise promise) {
    context.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(sent -> context.close(promise));
  }
}
