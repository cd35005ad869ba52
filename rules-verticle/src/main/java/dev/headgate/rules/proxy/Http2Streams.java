package dev.headgate.rules.proxy;

import dev.headgate.rules.internal.admission.Admission;
import dev.headgate.rules.internal.transit.Account;
import dev.headgate.rules.internal.transit.DecoderMeter;
import dev.headgate.rules.internal.transit.HeadSize;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionAdapter;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameListenerDecorator;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Gives each stream of an HTTP/2 connection an account of its own, so that one that stalls is reset
 * alone, and counts the body that waits for it in Vert.x's queue.
 */
// Netty's futures for resetting a stream carry nothing to act on.
@SuppressWarnings("FutureReturnValueIgnored")
final class Http2Streams implements ClientReads.Protocol {
  /** Netty reckons with a fifth of what a queued reply to a ping takes. */
  private static final int CONTROL_FRAME_EXPANSION = 5;

  private final ChannelHandlerContext netty;
  private final Http2ConnectionHandler codec;
  private final Http2Connection.PropertyKey key;
  private final DecoderMeter decoder;
  private final ClientReads reads;
  private final ClientConnection client;
  private long untrackedBytes;
  private boolean remeasuring;

  Http2Streams(ChannelPipeline pipeline, ClientReads reads, ClientConnection client) {
    this.netty = pipeline.context(Http2ConnectionHandler.class);
    this.codec = (Http2ConnectionHandler) netty.handler();
    this.key = codec.connection().newKey();
    this.decoder = DecoderMeter.ofHttp(codec);
    this.reads = reads;
    this.client = client;
    codec.decoder().frameListener(new Frames());
    codec.connection().addListener(new Closings());
  }

  /** A stream keeps its place until its response has left, since there can be many such. */
  ClientStream open(Exchange exchange, Admission.@Nullable Request place) {
    int id = (int) exchange.request().streamId();
    Runnable evict =
        () -> {
          exchange.abandon();
          reset(id, Http2Error.CANCEL);
        };
    Account account = reads.account().openAnother(evict);
    ClientStream stream =
        new ClientStream(client, place, account, bytes -> account.remove(Account.weigh(bytes)));
    codec.connection().stream(id).setProperty(key, stream);
    return stream;
  }

  /** Frees the stream now, even if the socket is too full to take the reset. */
  void reset(int streamId, Http2Error reason) {
    Http2Stream stream = codec.connection().stream(streamId);
    if (stream != null) {
      // A response that still waits for its window is lost, and the client must not think it whole.
      boolean unanswered = reason == Http2Error.NO_ERROR && !stream.isHeadersSent();
      long code = (unanswered ? Http2Error.REFUSED_STREAM : reason).code();
      codec.resetStream(netty, streamId, code, netty.newPromise());
      stream.close();
      netty.channel().flush();
      measureUntracked();
      reads.recount();
    }
  }

  @Override
  public DecoderMeter decoder() {
    return decoder;
  }

  @Override
  public void readEnded(int bufferBytes) {
    measureUntracked();
  }

  @Override
  public long heldBytes() {
    return untrackedBytes * CONTROL_FRAME_EXPANSION;
  }

  /** Replies to pings and what is left of reset streams wait for the socket on no other account. */
  private void measureUntracked() {
    ChannelOutboundBuffer queue = netty.channel().unsafe().outboundBuffer();
    untrackedBytes =
        queue == null ? 0 : Math.max(0, queue.totalPendingWriteBytes() - client.unsentBytes());
    if (heldBytes() > Account.FREE_BYTES && !remeasuring) {
      remeasuring = true;
      netty.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(this::remeasure);
    }
  }

  /** Or a connection that has gone quiet would be charged for what has long left. */
  private void remeasure(Future<?> drained) {
    if (!drained.isSuccess()) {
      return;
    }
    // A write that is done at once has not yet been taken off the queue.
    netty
        .executor()
        .execute(
            () -> {
              remeasuring = false;
              measureUntracked();
              reads.recount();
            });
  }

  private @Nullable ClientStream opened(@Nullable Http2Stream stream) {
    return stream == null ? null : stream.getProperty(key);
  }

  private void frameDecoded() {
    decoder.messageDecoded();
    reads.account().progressed();
  }

  private final class Closings extends Http2ConnectionAdapter {
    @Override
    public void onStreamClosed(Http2Stream stream) {
      ClientStream open = stream.removeProperty(key);
      if (open != null) {
        open.account().close();
        open.leave();
      }
    }
  }

  private final class Frames extends Http2FrameListenerDecorator {
    Frames() {
      super(codec.decoder().frameListener());
    }

    @Override
    public int onDataRead(
        ChannelHandlerContext context, int streamId, ByteBuf data, int padding, boolean end)
        throws Http2Exception {
      frameDecoded();
      client.bodyMoved();
      ClientStream open = opened(codec.connection().stream(streamId));
      if (open != null) {
        open.account().add(Account.weigh(data.readableBytes()));
        open.account().progressed();
      }
      return super.onDataRead(context, streamId, data, padding, end);
    }

    @Override
    public void onHeadersRead(
        ChannelHandlerContext context,
        int streamId,
        Http2Headers headers,
        int dependency,
        short weight,
        boolean exclusive,
        int padding,
        boolean end)
        throws Http2Exception {
      frameDecoded();
      ClientStream open = opened(codec.connection().stream(streamId));
      if (open != null) {
        // Trailers, which stay until the stream closes.
        open.account().add(HeadSize.of("", headers.iterator()).weight());
      }
      super.onHeadersRead(context, streamId, headers, dependency, weight, exclusive, padding, end);
    }

    @Override
    public void onWindowUpdateRead(ChannelHandlerContext context, int streamId, int increment)
        throws Http2Exception {
      frameDecoded();
      client.windowOpened();
      super.onWindowUpdateRead(context, streamId, increment);
    }

    @Override
    public void onPingRead(ChannelHandlerContext context, long data) throws Http2Exception {
      decoder.messageDecoded();
      super.onPingRead(context, data);
    }

    @Override
    public void onSettingsRead(ChannelHandlerContext context, Http2Settings settings)
        throws Http2Exception {
      decoder.messageDecoded();
      super.onSettingsRead(context, settings);
    }
  }
}
