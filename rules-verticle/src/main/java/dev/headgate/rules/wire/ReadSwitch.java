package dev.headgate.rules.wire;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.uring.IoUringSocketChannel;

/**
 * Stops and starts the reading of a socket.
 *
 * <p>On io_uring, switching auto-read off cancels the read in flight, and when it is switched on
 * again at once the connection can be left with no read at all (Netty 4.2.20). So there the next
 * read is withheld instead, and nothing is cancelled.
 *
 * <p>Vert.x's own switch, which holds uploads back, is safe: it goes off only as a read completes,
 * when none is in flight.
 */
public final class ReadSwitch extends ChannelOutboundHandlerAdapter {
  private final Channel channel;
  private boolean installed;
  private boolean reading = true;

  public ReadSwitch(Channel channel) {
    this.channel = channel;
  }

  public void set(boolean wanted) {
    // Vert.x may have switched auto-read on since the last pause, so a pause is never skipped.
    if (wanted && reading) {
      return;
    }
    reading = wanted;
    if (!(channel instanceof IoUringSocketChannel)) {
      channel.config().setAutoRead(wanted);
    } else if (wanted) {
      channel.read();
    } else if (!installed) {
      // Most connections never pause, and so never pay for a handler.
      installed = true;
      channel.pipeline().addFirst(this);
    }
  }

  public boolean isOn() {
    return reading;
  }

  @Override
  public void read(ChannelHandlerContext context) {
    if (reading) {
      context.read();
    }
  }
}
