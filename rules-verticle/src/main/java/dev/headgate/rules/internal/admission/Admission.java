package dev.headgate.rules.internal.admission;

import dev.headgate.engine.net.IpAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Shares a node's {@link Capacity} out among clients. Anybody may have connections and requests
 * while there are plenty, since one address can be a load balancer or a whole office. The last
 * quarter is kept for trusted proxies and for those who have few.
 */
public final class Admission {
  static final int FEW = 64;

  /** A few ordinary requests, or one that is very large. */
  private static final long FEW_REQUESTS_BYTES = FEW * 12L * 1024;

  private final Capacity capacity;
  private final Pool connections;
  private final Pool requests;
  private final Pool heap;
  private final Map<IpAddress, Subscriber> subscribers = new HashMap<>();
  private final LongAdder refusedConnections = new LongAdder();
  private final LongAdder refusedRequests = new LongAdder();
  private final LongAdder stalledConnections = new LongAdder();

  public Admission(Capacity capacity) {
    this.capacity = capacity;
    this.connections = new Pool(capacity.connections());
    this.requests = new Pool(capacity.requests());
    this.heap = new Pool(capacity.heapBytes());
  }

  /** Null if the connection is refused. */
  public synchronized @Nullable Permit admit(IpAddress peer, boolean trustedProxy) {
    IpAddress address = peer.subscriber();
    Subscriber subscriber = subscribers.getOrDefault(address, new Subscriber(address));
    boolean favoured = trustedProxy || subscriber.connections < FEW;
    if (!take(connections, capacity.connectionBytes(), favoured)) {
      refusedConnections.increment();
      return null;
    }
    subscriber.connections++;
    subscribers.put(address, subscriber);
    return new Permit(subscriber);
  }

  /** Whether little is left even for those who have few. */
  public boolean isNearlyFull() {
    return connections.isNearlyEmpty() || requests.isNearlyEmpty() || heap.isNearlyEmpty();
  }

  public Capacity capacity() {
    return capacity;
  }

  public long openConnections() {
    return connections.taken.get();
  }

  public long requestsInFlight() {
    return requests.taken.get();
  }

  public long refusedConnections() {
    return refusedConnections.sum();
  }

  public long refusedRequests() {
    return refusedRequests.sum();
  }

  /** How many were closed to make room while the node was nearly full. */
  public long stalledConnections() {
    return stalledConnections.sum();
  }

  public void countStalled() {
    stalledConnections.increment();
  }

  private boolean take(Pool pool, long bytes, boolean favoured) {
    if (!pool.take(1, favoured)) {
      return false;
    }
    if (!heap.take(bytes, favoured)) {
      pool.giveBack(1);
      return false;
    }
    return true;
  }

  /** One connection's place. Its requests take no lock. */
  public final class Permit {
    private final Subscriber subscriber;

    private Permit(Subscriber subscriber) {
      this.subscriber = subscriber;
    }

    /** Null if the request is refused. */
    public @Nullable Request admitRequest(int headWeight, boolean trustedProxy) {
      long bytes = (long) Capacity.REQUEST_BYTES + headWeight;
      if (!take(requests, bytes, trustedProxy || subscriber.hasFewRequests())) {
        refusedRequests.increment();
        return null;
      }
      return new Request(subscriber, trustedProxy, bytes);
    }

    /** For a request that was admitted, and then found no descriptor for its upstream. */
    public void countRefusedRequest() {
      refusedRequests.increment();
    }

    public void connectionClosed() {
      connections.giveBack(1);
      heap.giveBack(capacity.connectionBytes());
      synchronized (Admission.this) {
        if (--subscriber.connections == 0) {
          subscribers.remove(subscriber.address);
        }
      }
    }
  }

  /** One request's place. */
  public final class Request {
    private final Subscriber subscriber;
    private final boolean trustedProxy;
    private long bytes;

    private Request(Subscriber subscriber, boolean trustedProxy, long bytes) {
      this.subscriber = subscriber;
      this.trustedProxy = trustedProxy;
      hold(bytes);
    }

    /** If false, the request keeps what it had, and is counted as refused. */
    public boolean grow(long moreBytes) {
      if (!heap.take(moreBytes, trustedProxy || subscriber.hasFewRequests())) {
        refusedRequests.increment();
        return false;
      }
      hold(moreBytes);
      return true;
    }

    /** For what cannot be refused. It leaves less for later requests. */
    public void growAnyway(long moreBytes) {
      heap.taken.addAndGet(moreBytes);
      hold(moreBytes);
    }

    public void end() {
      requests.giveBack(1);
      heap.giveBack(bytes);
      hold(-bytes);
    }

    private void hold(long moreBytes) {
      bytes += moreBytes;
      subscriber.requestBytes.addAndGet(moreBytes);
    }
  }

  /** An IPv4 address or an IPv6 /64. */
  private static final class Subscriber {
    final IpAddress address;
    final AtomicLong requestBytes = new AtomicLong();
    int connections;

    Subscriber(IpAddress address) {
      this.address = address;
    }

    boolean hasFewRequests() {
      return requestBytes.get() < FEW_REQUESTS_BYTES;
    }
  }

  private static final class Pool {
    final long size;
    final AtomicLong taken = new AtomicLong();

    Pool(long size) {
      this.size = size;
    }

    boolean take(long amount, boolean favoured) {
      if (taken.addAndGet(amount) <= (favoured ? size : size - size / 4)) {
        return true;
      }
      giveBack(amount);
      return false;
    }

    void giveBack(long amount) {
      taken.addAndGet(-amount);
    }

    boolean isNearlyEmpty() {
      return taken.get() >= size - size / 8;
    }
  }
}
