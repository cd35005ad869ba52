package dev.headgate.rules.proxy;

import dev.headgate.rules.internal.transit.Account;
import dev.headgate.rules.internal.transit.DecoderMeter;
import dev.headgate.rules.internal.transit.PacedReads;
import dev.headgate.rules.internal.transit.TransitBudget;
import dev.headgate.rules.wire.ReadSwitch;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import org.jspecify.annotations.Nullable;

/**
 * The first handler of a client's socket. After each read it charges the connection's account with
 * all that the handlers behind it have kept, from the first byte of a TLS handshake on.
 */
// Netty's futures for closing a channel carry nothing to act on.
@SuppressWarnings("FutureReturnValueIgnored")
final class ClientReads extends ChannelInboundHandlerAdapter {
  private static final int HANDSHAKE_BYTES = 16 * 1024;

  /** What HTTP/1 or HTTP/2 keeps for the connection as a whole. */
  interface Protocol {
    DecoderMeter decoder();

    /** Called after each read, with the size of the buffer that it came in. */
    default void readEnded(int bufferBytes) {}

    /** Beyond what the decoder holds. */
    long heldBytes();

    /** How many of the bytes to come are known to need no decoding. */
    default long plainBytes() {
      return 0;
    }

    /** Whether enough requests or body wait already. */
    default boolean isBackedUp() {
      return false;
    }
  }

  private final Channel channel;
  private final Account account;
  private final ReadSwitch reads;
  private Runnable onEviction;
  private @Nullable Protocol protocol;
  private @Nullable DecoderMeter tls;

  /** What was read before the decoders had meters. */
  private long earlyBytes;

  private long chargedBytes;
  private boolean reading;
  private boolean backedUp;
  private boolean awaitsEviction;
  private boolean wanted = true;

  /** Call it on the channel's event loop. */
  ClientReads(Channel channel, TransitBudget budget) {
    this.channel = channel;
    this.onEviction = () -> channel.pipeline().firstContext().close();
    this.account = budget.open(channel.eventLoop(), this::evicted);
    this.reads = new ReadSwitch(channel);
    new PacedReads(channel, reads, account, () -> protocol == null ? 0 : protocol.plainBytes());
    channel.closeFuture().addListener(closed -> account.close());
  }

  void setProtocol(Protocol agreed, Runnable onItsEviction) {
    protocol = agreed;
    onEviction = onItsEviction;
    SslHandler handler = channel.pipeline().get(SslHandler.class);
    tls = handler == null ? null : DecoderMeter.ofTls(handler);
  }

  Account account() {
    return account;
  }

  void setReading(boolean on) {
    wanted = on;
    reads.set(wanted && !backedUp && !awaitsEviction);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf bytes = (ByteBuf) message;
    int bufferBytes = bytes.capacity();
    int length = bytes.readableBytes();
    boolean metered = protocol != null;
    reading = true;
    try {
      context.fireChannelRead(message);
    } finally {
      reading = false;
    }
    if (tls != null) {
      tls.readEnded();
    }
    if (protocol != null) {
      protocol.decoder().readEnded();
      protocol.readEnded(bufferBytes);
    }
    boolean measured = metered && protocol != null && protocol.decoder().hasMeasured();
    earlyBytes = measured ? 0 : earlyBytes + 2L * length;
    recount();
    if (account.isBudgetOverdrawn()) {
      pauseUntilEviction();
    }
  }

  /** An event loop with sockets to read may not get round to its tasks for a hundred reads. */
  private void pauseUntilEviction() {
    if (!awaitsEviction) {
      awaitsEviction = true;
      account.afterEviction(
          () -> {
            awaitsEviction = false;
            setReading(wanted);
          });
    }
    setReading(wanted);
  }

  /** Call it when something that the protocol held has gone. */
  void recount() {
    if (reading) {
      return;
    }
    long held = earlyBytes + (tls == null ? 0 : tls.heldBytes());
    held +=
        protocol == null ? HANDSHAKE_BYTES : protocol.decoder().heldBytes() + protocol.heldBytes();
    account.add(held - chargedBytes);
    chargedBytes = held;

    // With plenty of memory, Vert.x's own and deeper queues do the pausing.
    boolean wasBackedUp = backedUp;
    backedUp = protocol != null && protocol.isBackedUp() && (backedUp || !account.hasPlenty());
    if (backedUp || wasBackedUp) {
      setReading(wanted);
    }
  }

  private void evicted() {
    onEviction.run();
  }
}
