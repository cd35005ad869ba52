package dev.headgate.cluster.internal.bus;

import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.function.Consumer;

/** Messages between nodes. Each arrives at most once, and those to one node arrive in order. */
public interface Transport {
  /** A message that has arrived. Any thread may reply to it. */
  interface Delivery {
    /** Empty if the sender gave none. */
    Buffer body();

    void reply(Buffer body);

    void fail(String reason);
  }

  void send(String address, Buffer body);

  /** Fails with a {@link java.util.concurrent.TimeoutException} if no reply comes in time. */
  Future<Buffer> request(String address, Buffer body, long timeoutMillis);

  Future<Void> listen(String address, Consumer<Delivery> handler);
}
