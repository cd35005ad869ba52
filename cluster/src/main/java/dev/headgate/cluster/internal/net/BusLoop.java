package dev.headgate.cluster.internal.net;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoop;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.vertx.core.Context;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;

/**
 * An event loop that a clustered node keeps for the bus. One turn of a loop that serves a flood can
 * outlast {@code limiter_timeout}, and on such a loop a busy node would look like a dead one.
 */
public final class BusLoop {
  private BusLoop() {}

  /** A new context on the bus's loop; on any loop, for a Vert.x that keeps none apart. */
  public static Context newContext(Vertx vertx, ThreadingModel model) {
    VertxInternal internal = (VertxInternal) vertx;
    EventLoop loop =
        internal.eventLoopGroup() instanceof Group group
            ? group.forTheBus
            : internal.eventLoopGroup().next();
    return internal.contextBuilder().withThreadingModel(model).withEventLoop(loop).build();
  }

  /** The event loops that serve everything else. */
  public static List<Executor> others(Vertx vertx) {
    EventLoopGroup all = ((VertxInternal) vertx).eventLoopGroup();
    if (all instanceof Group group) {
      return List.copyOf(group.others);
    }
    List<Executor> loops = new ArrayList<>();
    all.forEach(loops::add);
    return loops;
  }

  /** The bus is the first to ask Vert.x for a loop, so it gets one that nobody else is given. */
  static final class Group extends MultiThreadIoEventLoopGroup {
    private final List<EventLoop> others = new ArrayList<>();
    private final EventLoop forTheBus;
    private final AtomicLong given = new AtomicLong();

    Group(int eventLoops, ThreadFactory threads, IoHandlerFactory io) {
      super(eventLoops + 1, threads, io);
      forEach(loop -> others.add((EventLoop) loop));
      forTheBus = others.remove(eventLoops);
    }

    @Override
    public IoEventLoop next() {
      long turn = given.getAndIncrement();
      return (IoEventLoop) (turn == 0 ? forTheBus : others.get((int) (turn % others.size())));
    }
  }
}
