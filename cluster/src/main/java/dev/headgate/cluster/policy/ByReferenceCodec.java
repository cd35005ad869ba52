package dev.headgate.cluster.policy;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;

/** Lets an immutable object cross the bus within one process, without a copy. */
record ByReferenceCodec<T>(String name) implements MessageCodec<T, T> {

  @Override
  public T transform(T message) {
    return message;
  }

  @Override
  public void encodeToWire(Buffer buffer, T message) {
    throw new UnsupportedOperationException(name + " never leaves its process");
  }

  @Override
  public T decodeFromWire(int position, Buffer buffer) {
    throw new UnsupportedOperationException(name + " never leaves its process");
  }

  @Override
  public byte systemCodecID() {
    return -1;
  }
}
