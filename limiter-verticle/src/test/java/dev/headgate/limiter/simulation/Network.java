package dev.headgate.limiter.simulation;

import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The bus, as TCP carries it: a link keeps its messages in order, a lost packet holds up all that
 * follows it, and a link that is blocked for long is closed and loses what it held.
 */
final class Network {
  private static final long RETRANSMIT_MICROS = 200 * Timeline.MILLI;
  private static final long GIVE_UP_MICROS = 6 * Timeline.SECOND;

  private static final class Link {
    long lastArrivalMicros;
    long blockedUntilMicros;
  }

  private final Timeline time;
  private final Map<String, Consumer<Delivery>> listeners = new HashMap<>();
  private final Map<String, SimulatedNode> byAddress = new HashMap<>();
  private final Map<String, SimulatedNode> byId = new HashMap<>();
  private final Map<Integer, Link> links = new HashMap<>();
  private long delayMicros;
  private double loss;
  private long messages;

  Network(Timeline time) {
    this.time = time;
  }

  void add(SimulatedNode node) {
    byId.put(node.member().id(), node);
  }

  void delay(long oneWayMicros) {
    delayMicros = oneWayMicros;
  }

  void lose(double shareOfPackets) {
    loss = shareOfPackets;
  }

  void block(SimulatedNode from, SimulatedNode to, long micros) {
    Link link = link(from, to);
    link.blockedUntilMicros = Math.max(link.blockedUntilMicros, time.now() + micros);
  }

  long messages() {
    return messages;
  }

  void listen(String address, Consumer<Delivery> listener) {
    listeners.put(address, listener);
  }

  void send(SimulatedNode from, String address, Buffer body, Consumer<Future<Buffer>> replies) {
    SimulatedNode to =
        byAddress.computeIfAbsent(address, absent -> byId.get(Member.idIn(address).orElseThrow()));
    if (!from.lists(to)) {
      replies.accept(Future.failedFuture("no such member"));
      return;
    }
    Delivery message =
        new Delivery() {
          @Override
          public Buffer body() {
            return body;
          }

          @Override
          public void reply(Buffer reply) {
            carry(to, from, () -> replies.accept(Future.succeededFuture(reply)));
          }

          @Override
          public void fail(String reason) {
            carry(to, from, () -> replies.accept(Future.failedFuture(reason)));
          }
        };
    carry(from, to, () -> listeners.getOrDefault(address, unheard -> {}).accept(message));
  }

  private void carry(SimulatedNode from, SimulatedNode to, Runnable arrive) {
    if (from == to) {
      arrive.run();
      return;
    }
    messages++;
    Link link = link(from, to);
    long held = Math.max(0, link.blockedUntilMicros - time.now());
    if (held > GIVE_UP_MICROS) {
      return;
    }
    long transit = held + delayMicros + time.between(100, 600);
    for (long wait = RETRANSMIT_MICROS; loss > 0 && time.chance(loss); wait *= 2) {
      transit += wait;
    }
    link.lastArrivalMicros = Math.max(link.lastArrivalMicros, time.now() + transit);
    time.after(link.lastArrivalMicros - time.now(), arrive);
  }

  private Link link(SimulatedNode from, SimulatedNode to) {
    return links.computeIfAbsent(from.number() * 1_000 + to.number(), absent -> new Link());
  }
}
