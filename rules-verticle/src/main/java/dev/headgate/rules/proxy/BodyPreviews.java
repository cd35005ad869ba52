package dev.headgate.rules.proxy;

import dev.headgate.engine.request.Body;
import dev.headgate.engine.request.Request;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Reads the start of a request's body for the rules that look into it, and keeps it for the upload.
 * Each event loop has its own, with a bound on the bytes that all its requests hold.
 */
public final class BodyPreviews {
  /** For the whole preview rather than between reads, so that a trickle cannot hold memory. */
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /** A body is held in a buffer that doubles, as bytes and as text. */
  private static final int COPIES = 4;

  private final Vertx vertx;

  /** Those that hold bytes and wait for more, the oldest first. */
  private final Set<Reading> unfinished = new LinkedHashSet<>();

  private long spareBytes;

  public BodyPreviews(Vertx vertx, long budgetBytes) {
    this.vertx = vertx;
    this.spareBytes = budgetBytes;
  }

  /** Lets the policy read the exchange's body, if it has one. */
  public void offer(Exchange exchange, Request described) {
    if (exchange.mayHaveBody()) {
      described.setBodySource((maxBytes, done) -> read(exchange, maxBytes, done));
    }
  }

  private void read(Exchange exchange, int maxBytes, Consumer<Body> done) {
    if (exchange.ended()) {
      return;
    }
    if (isEncoded(exchange.request())) {
      done.accept(Body.unknown());
    } else {
      new Reading(exchange, maxBytes, done).start();
    }
  }

  private static boolean isEncoded(HttpServerRequest request) {
    return request.headers().getAll(HttpHeaders.CONTENT_ENCODING).stream()
        .anyMatch(coding -> !coding.isBlank() && !coding.equalsIgnoreCase("identity"));
  }

  private final class Reading {
    private final Exchange exchange;
    private final int maxBytes;
    private final Consumer<Body> done;
    private final Buffer bytes = Buffer.buffer();
    private long timer;
    private long transitBytes;

    Reading(Exchange exchange, int maxBytes, Consumer<Body> done) {
      this.exchange = exchange;
      this.maxBytes = maxBytes;
      this.done = done;
    }

    void start() {
      timer = vertx.setTimer(TIMEOUT.toMillis(), fired -> exchange.failAndClose(Problem.SLOW_BODY));
      exchange.onEnd(
          () -> {
            vertx.cancelTimer(timer);
            unfinished.remove(this);
            spareBytes += bytes.length();
            leaveTransit();
          });
      exchange.onBody(this::chunk, ended -> finish(true));
      exchange.readBody();
    }

    private void chunk(Buffer chunk) {
      if (exchange.ended()) {
        return;
      }
      unfinished.add(this);
      // The oldest give way, or a few clients that stall could keep everyone else from logging in.
      while (chunk.length() > spareBytes) {
        unfinished.iterator().next().exchange.fail(Problem.OVERLOADED);
        if (exchange.ended()) {
          return;
        }
      }
      spareBytes -= chunk.length();
      transitBytes += (long) COPIES * chunk.length();
      exchange.stream().account().add((long) COPIES * chunk.length());
      bytes.appendBuffer(chunk);
      if (bytes.length() > maxBytes) {
        exchange.request().pause();
        finish(false);
      }
    }

    private long leaveTransit() {
      long held = transitBytes;
      transitBytes = 0;
      exchange.stream().account().remove(held);
      return held;
    }

    private void finish(boolean whole) {
      if (vertx.cancelTimer(timer)) {
        unfinished.remove(this);
        // From here the request waits for the node and its upstream, and must not count as stalled.
        if (!exchange.stream().reserve(leaveTransit())) {
          exchange.failAndClose(Problem.NODE_FULL);
          return;
        }
        exchange.setPreview(new Upload.Start(bytes, whole));
        done.accept(
            new Body(
                bytes.getBytes(0, Math.min(bytes.length(), maxBytes)),
                !whole,
                exchange.request().getHeader(HttpHeaders.CONTENT_TYPE)));
      }
    }
  }
}
