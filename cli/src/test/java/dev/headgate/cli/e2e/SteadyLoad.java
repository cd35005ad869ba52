package dev.headgate.cli.e2e;

import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sends requests to {@code /large}, for each client and node in turn, until it is closed. */
final class SteadyLoad implements AutoCloseable {
  private static final int THREADS = 3;
  private static final long PAUSE_NANOS = 10_000_000;

  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final List<CompletableFuture<Void>> senders;
  private final Set<Integer> statuses = ConcurrentHashMap.newKeySet();
  private final AtomicIntegerArray answered;
  private final AtomicInteger turns = new AtomicInteger();
  private volatile boolean closed;

  SteadyLoad(List<String> clients, ClusterNode... nodes) {
    answered = new AtomicIntegerArray(clients.size());
    senders =
        Stream.generate(() -> CompletableFuture.runAsync(() -> send(clients, nodes), threads))
            .limit(THREADS)
            .toList();
  }

  /** How many answers each client has had so far. */
  List<Integer> answered() {
    return IntStream.range(0, answered.length()).mapToObj(answered::get).toList();
  }

  Set<Integer> statuses() {
    return statuses;
  }

  void awaitMore(int requests) {
    int target = turns.get() + requests;
    await().atMost(Headgate.PATIENCE).until(() -> turns.get() >= target);
  }

  /** Fails if any request got no answer. */
  @Override
  public void close() {
    closed = true;
    threads.shutdown();
    senders.forEach(CompletableFuture::join);
  }

  private void send(List<String> clients, ClusterNode... nodes) {
    while (!closed) {
      int turn = turns.getAndIncrement();
      int client = turn / nodes.length % clients.size();
      statuses.add(
          CountingSandbox.status(nodes[turn % nodes.length], "/large", clients.get(client)));
      answered.incrementAndGet(client);
      LockSupport.parkNanos(PAUSE_NANOS);
    }
  }
}
