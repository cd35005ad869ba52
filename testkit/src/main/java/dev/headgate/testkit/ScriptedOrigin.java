package dev.headgate.testkit;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ServerSocketFactory;

/**
 * An upstream whose part the test plays itself, line by line: {@link #accept} gives the next
 * connection. After {@link #serve} it answers every request on its own instead.
 */
public final class ScriptedOrigin implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private final ServerSocket listener;
  private final Queue<Wire> connections = new ConcurrentLinkedQueue<>();
  private final Queue<HttpMessage> served = new ConcurrentLinkedQueue<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  public ScriptedOrigin() throws IOException {
    this(ServerSocketFactory.getDefault());
  }

  public ScriptedOrigin(ServerSocketFactory sockets) throws IOException {
    listener = sockets.createServerSocket(0, 256, InetAddress.getLoopbackAddress());
  }

  /** A whole 200 answer with this body. */
  public static String ok(String body) {
    return Wire.head("HTTP/1.1 200 OK", "Content-Length: " + body.length()) + body;
  }

  public int port() {
    return listener.getLocalPort();
  }

  public String url() {
    return "http://127.0.0.1:" + port();
  }

  public Wire accept() throws IOException {
    return accept(PATIENCE);
  }

  /** Whether a connection arrives within a short while. */
  public boolean isCalled() throws IOException {
    try {
      accept(Duration.ofMillis(200));
      return true;
    } catch (SocketTimeoutException quiet) {
      return false;
    }
  }

  /** From now on, answers every request with 200 and this body. */
  public ScriptedOrigin serve(String body) {
    inBackground(
        () -> {
          while (true) {
            Wire wire = accept(Duration.ZERO);
            inBackground(
                () -> {
                  while (true) {
                    served.add(wire.read());
                    wire.send(ok(body));
                  }
                });
          }
        });
    return this;
  }

  /** The requests that {@link #serve} has answered. */
  public List<HttpMessage> served() {
    return List.copyOf(served);
  }

  public int connectionCount() {
    return connections.size();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Wire wire : connections) {
      wire.close();
    }
    threads.shutdownNow();
  }

  private Wire accept(Duration patience) throws IOException {
    listener.setSoTimeout((int) patience.toMillis());
    Socket socket = listener.accept();
    Wire wire = new Wire(socket);
    connections.add(wire);
    return wire;
  }

  private interface UntilClosed {
    void run() throws IOException;
  }

  private void inBackground(UntilClosed work) {
    threads.execute(
        () -> {
          try {
            work.run();
          } catch (IOException closed) {
            // The only way out of the loops above.
          }
        });
  }
}
