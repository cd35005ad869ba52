package dev.headgate.cli.e2e;

import dev.headgate.testkit.ExternalTool;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Stands between the nodes of a test, so that they can be split without privileges. Each node
 * advertises a second loopback address, where this listens and passes bytes on. Across a split the
 * bytes are held back, as a network that drops packets would, and no connection is reset.
 */
final class Switchboard implements AutoCloseable {
  private static final String HOST = "127.0.0.2";
  private static final Path SOCKET_TABLE = Path.of("/proc/net/tcp");

  private final List<ClusterNode> nodes = new CopyOnWriteArrayList<>();
  private final Set<Closeable> open = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private Set<ClusterNode> side = Set.of();

  Switchboard() {
    if (!Files.exists(SOCKET_TABLE)) {
      ExternalTool.missing("splitting a cluster needs Linux");
    }
  }

  void connect(ClusterNode node) throws IOException {
    nodes.add(node);
    node.advertise(HOST);
    node.jvmFlags.add("-Djava.net.preferIPv4Stack=true"); // Puts its sockets in the one table.
    for (int port : List.of(node.clusterPort, node.busPort)) {
      ServerSocket listener = new ServerSocket(port, 50, InetAddress.getByName(HOST));
      inThread(() -> accept(listener, node), listener);
    }
  }

  synchronized void split(Set<ClusterNode> oneSide) {
    side = oneSide;
    notifyAll();
  }

  @Override
  public void close() {
    threads.shutdownNow();
    open.forEach(this::release);
  }

  private void accept(ServerSocket listener, ClusterNode callee) throws IOException {
    while (true) {
      Socket incoming = listener.accept();
      inThread(() -> putThrough(incoming, callee), incoming);
    }
  }

  private void putThrough(Socket incoming, ClusterNode callee)
      throws IOException, InterruptedException {
    ClusterNode caller = callerOf(incoming).orElseThrow(() -> new IOException("it has hung up"));
    awaitPath(caller, callee);
    try (Socket outgoing = new Socket(InetAddress.getLoopbackAddress(), incoming.getLocalPort())) {
      inThread(() -> copy(outgoing, incoming, caller, callee), outgoing, incoming);
      copy(incoming, outgoing, caller, callee);
    }
  }

  private void copy(Socket from, Socket to, ClusterNode caller, ClusterNode callee)
      throws IOException, InterruptedException {
    to.setTcpNoDelay(true);
    byte[] buffer = new byte[16_384];
    try {
      for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
        awaitPath(caller, callee);
        to.getOutputStream().write(buffer, 0, count);
      }
    } finally {
      awaitPath(caller, callee); // The news of a close does not cross a split either.
    }
  }

  private synchronized void awaitPath(ClusterNode one, ClusterNode other)
      throws InterruptedException {
    while (side.contains(one) != side.contains(other)) {
      wait();
    }
  }

  /** All callers have the same address, so the kernel is asked whose socket it is. */
  private Optional<ClusterNode> callerOf(Socket incoming) throws IOException {
    String ports = ".*:%04X \\w+:%04X .*".formatted(incoming.getPort(), incoming.getLocalPort());
    return Files.readAllLines(SOCKET_TABLE).stream()
        .filter(Pattern.compile(ports).asMatchPredicate())
        .map(row -> "socket:[" + row.strip().split(" +", -1)[9] + "]")
        .flatMap(socket -> nodes.stream().filter(node -> holds(node.process(), socket)))
        .findFirst();
  }

  private static boolean holds(Headgate process, String socket) {
    File[] descriptors =
        process == null ? null : new File("/proc/" + process.pid() + "/fd").listFiles();
    return descriptors != null && Stream.of(descriptors).anyMatch(link -> pointsTo(link, socket));
  }

  private static boolean pointsTo(File link, String target) {
    try {
      return Files.readSymbolicLink(link.toPath()).toString().equals(target);
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }

  private void inThread(Work work, Closeable... used) {
    open.addAll(List.of(used));
    threads.execute(
        () -> {
          try {
            work.run();
          } catch (IOException | InterruptedException ended) {
            // A node has gone, or the test is over.
          } finally {
            Stream.of(used).forEach(this::release);
          }
        });
  }

  private void release(Closeable socket) {
    open.remove(socket);
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private interface Work {
    void run() throws IOException, InterruptedException;
  }
}
