package dev.headgate.rules.proxy;

import dev.headgate.rules.internal.transit.Account;
import dev.headgate.rules.internal.transit.DecoderMeter;
import dev.headgate.rules.internal.transit.HeadSize;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Counts what an HTTP/1 client has sent that waits in Vert.x's queues: pipelined requests, and body
 * that nobody has asked for yet. Vert.x bounds those by messages, and only after a whole read.
 */
final class Http1Backlog extends ChannelInboundHandlerAdapter implements ClientReads.Protocol {
  private static final int QUEUED_REQUEST_BYTES = 512;

  /** Behind so many, Vert.x queues slices of the read buffers in place of copies. */
  private static final int COPIED_CHUNKS = 16;

  private final DecoderMeter decoder;
  private final ClientReads reads;
  private final Runnable onActivity;
  private final Queue<Integer> pipelinedWeights = new ArrayDeque<>(0);
  private long requestsDecoded;
  private long requestsBegun;
  private int chunks;
  private long queuedBytes;
  private long pinnedBytes;
  private long plainBytes;
  private int trailerBytes;
  private int longestLine;
  private boolean idle = true;
  private boolean inBody;
  private boolean upstreamFull;

  /** The callback hears of each piece of a body. */
  Http1Backlog(HttpRequestDecoder decoder, ClientReads reads, Runnable onActivity) {
    this.onActivity = onActivity;
    this.decoder = DecoderMeter.ofHttp(decoder);
    this.reads = reads;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    decoder.messageDecoded();
    reads.account().progressed();
    if (inBody) {
      onActivity.run();
    }
    if (message instanceof HttpContent content) {
      count(content);
    }
    if (message instanceof ByteBuf) {
      // The connection has become a tunnel.
      plainBytes = Long.MAX_VALUE;
    } else if (message instanceof HttpRequest request) {
      inBody = true;
      boolean sized =
          request.decoderResult().isSuccess() && !HttpUtil.isTransferEncodingChunked(request);
      plainBytes = sized ? HttpUtil.getContentLength(request, 0L) : 0;
      requestsDecoded++;
    }
    context.fireChannelRead(message);
    if (message instanceof HttpRequest request && requestsBegun < requestsDecoded) {
      int weight = QUEUED_REQUEST_BYTES + HeadSize.of(request.uri(), request.headers()).weight();
      pipelinedWeights.add(weight);
      queuedBytes += weight;
    }
  }

  private void count(HttpContent content) {
    int length = content.content().readableBytes();
    chunks += length > 0 ? 1 : 0;
    queuedBytes += Account.weigh(length);
    plainBytes = Math.max(0, plainBytes - length);
    if (content instanceof LastHttpContent last) {
      inBody = false;
      if (!last.trailingHeaders().isEmpty()) {
        HeadSize trailers = HeadSize.of("", last.trailingHeaders());
        trailerBytes += trailers.weight();
        longestLine = Math.max(longestLine, trailers.longestLine());
      }
    }
  }

  void exchangeBegan(HeadSize head) {
    idle = false;
    requestsBegun++;
    longestLine = Math.max(longestLine, head.longestLine());
    if (!pipelinedWeights.isEmpty()) {
      queuedBytes -= pipelinedWeights.remove();
      shrank();
    }
  }

  void exchangeEnded() {
    idle = true;
    upstreamFull = false;
    if (pipelinedWeights.isEmpty()) {
      trailerBytes = 0;
    }
    reads.recount();
  }

  void bodyTaken(int length) {
    chunks -= length > 0 ? 1 : 0;
    queuedBytes -= Account.weigh(length);
    shrank();
  }

  void setUpstreamFull(boolean full) {
    upstreamFull = full;
    reads.recount();
  }

  /** What the decoder keeps for as long as the connection lasts: the next power of two. */
  int lineBufferBytes() {
    return Integer.highestOneBit(Math.max(1, 2 * longestLine - 1));
  }

  /** Whether the node has taken all that came of a body, and more is owed. */
  boolean awaitsBody() {
    return inBody && chunks == 0 && pipelinedWeights.isEmpty();
  }

  private void shrank() {
    if (!pinsReadBuffers()) {
      pinnedBytes = 0;
    }
    reads.recount();
  }

  private boolean pinsReadBuffers() {
    return chunks > (pipelinedWeights.isEmpty() ? COPIED_CHUNKS : 0);
  }

  @Override
  public DecoderMeter decoder() {
    return decoder;
  }

  @Override
  public void readEnded(int bufferBytes) {
    if (pinsReadBuffers()) {
      // A client that pipelines without end would add up buffers that are long gone.
      pinnedBytes = Math.min(pinnedBytes + bufferBytes, (long) chunks * bufferBytes);
    }
  }

  /** During an exchange the line buffer is part of the request's weight, and no cause to evict. */
  @Override
  public long heldBytes() {
    return queuedBytes + pinnedBytes + trailerBytes + (idle ? lineBufferBytes() : 0);
  }

  @Override
  public long plainBytes() {
    return plainBytes;
  }

  @Override
  public boolean isBackedUp() {
    return queuedBytes >= Account.MIN_WINDOW_BYTES || (inBody && upstreamFull);
  }
}
