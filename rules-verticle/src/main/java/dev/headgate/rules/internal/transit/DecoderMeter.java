package dev.headgate.rules.internal.transit;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.codec.ByteToMessageDecoder;
import org.jspecify.annotations.Nullable;

/**
 * Measures what one of Netty's decoders keeps between reads: the buffer in which bytes are left,
 * all of which they pin, and the headers of a message that is not yet whole. Netty shows neither,
 * but it passes the buffer through its cumulator.
 */
public final class DecoderMeter implements ByteToMessageDecoder.Cumulator {
  private final boolean keepsHeaders;

  /** Retained from a read until the decoder is done with it. */
  private @Nullable ByteBuf input;

  private int messageStart;
  private long pinnedBytes;
  private long headerBytes;
  private boolean used;

  private DecoderMeter(ByteToMessageDecoder decoder, boolean keepsHeaders) {
    this.keepsHeaders = keepsHeaders;
    decoder.setCumulator(this);
  }

  /** Its owner must call {@link #messageDecoded}. */
  public static DecoderMeter ofHttp(ByteToMessageDecoder decoder) {
    return new DecoderMeter(decoder, true);
  }

  public static DecoderMeter ofTls(ByteToMessageDecoder decoder) {
    return new DecoderMeter(decoder, false);
  }

  @Override
  public ByteBuf cumulate(ByteBufAllocator allocator, ByteBuf earlier, ByteBuf added) {
    readEnded();
    used = true;
    ByteBuf all = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(allocator, earlier, added);
    input = all.retain();
    messageStart = all.readerIndex();
    return all;
  }

  public void messageDecoded() {
    headerBytes = 0;
    if (input != null) {
      messageStart = input.readerIndex();
    }
  }

  /** Must follow each read of the socket. */
  public void readEnded() {
    ByteBuf read = input;
    if (read == null) {
      return;
    }
    input = null;
    if (keepsHeaders && messageStart < read.readerIndex()) {
      int lines = 0;
      for (int at = messageStart; at < read.readerIndex(); at++) {
        lines += read.getByte(at) == '\n' ? 1 : 0;
      }
      headerBytes += HeadSize.weigh(read.readerIndex() - messageStart, lines);
    }
    pinnedBytes = read.isReadable() ? read.capacity() : 0;
    read.release();
  }

  public long heldBytes() {
    return pinnedBytes + headerBytes;
  }

  /** Until then, the decoder may hold bytes from before the meter was put in. */
  public boolean hasMeasured() {
    return used;
  }
}
