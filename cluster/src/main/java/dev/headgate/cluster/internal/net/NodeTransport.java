package dev.headgate.cluster.internal.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.InternetProtocolFamily;
import io.vertx.core.Vertx;
import io.vertx.core.datagram.DatagramSocketOptions;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.net.TcpConfig;
import io.vertx.core.spi.transport.Transport;
import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * One of Vert.x's transports, with the hooks that it lacks: an {@link AcceptFilter} for each
 * listener, {@link ReadBuffers} on each outgoing connection, and in a cluster a {@link BusLoop}.
 */
public final class NodeTransport implements Transport, io.vertx.core.transport.Transport {
  private final String name;
  private final Transport inner;
  private final Descriptors descriptors;
  private final boolean clustered;
  private final Semaphore upstreamDescriptors;
  private final Map<InetSocketAddress, AcceptFilter> filters = new ConcurrentHashMap<>();

  public NodeTransport(
      io.vertx.core.transport.Transport available, Descriptors descriptors, boolean clustered) {
    this.clustered = clustered;
    this.name = available.name();
    this.inner = available.implementation();
    this.descriptors = descriptors;
    this.upstreamDescriptors = new Semaphore(descriptors.upstreams());
  }

  /** Empty for a Vert.x that no node has built. */
  public static Optional<NodeTransport> of(Vertx vertx) {
    return ((VertxInternal) vertx).transport() instanceof NodeTransport transport
        ? Optional.of(transport)
        : Optional.empty();
  }

  /** One is held for each connection to an upstream. Only ever try to acquire it. */
  public static Semaphore upstreamDescriptors(Vertx vertx) {
    return of(vertx)
        .map(transport -> transport.upstreamDescriptors)
        .orElseGet(() -> new Semaphore(Integer.MAX_VALUE));
  }

  public Descriptors descriptors() {
    return descriptors;
  }

  /** Sets the filter of a listener that is about to be bound. */
  public void filter(String host, int port, AcceptFilter filter) {
    filters.put(InetSocketAddress.createUnresolved(host, port), filter);
  }

  /** The port decides. The host is as the user wrote it, so it serves only to break a tie. */
  private @Nullable AcceptFilter filterOf(InetSocketAddress bound) {
    return filters.keySet().stream()
        .filter(address -> address.getPort() == bound.getPort())
        .max(
            Comparator.comparing(
                address -> address.getHostString().equals(bound.getAddress().getHostAddress())))
        .map(filters::get)
        .orElse(null);
  }

  private final class Acceptor extends ChannelInboundHandlerAdapter {
    private @Nullable AcceptFilter filter;

    @Override
    public void channelActive(ChannelHandlerContext listener) {
      if (listener.channel().localAddress() instanceof InetSocketAddress bound) {
        filter = filterOf(bound);
      }
      listener.fireChannelActive();
    }

    @Override
    public void channelRead(ChannelHandlerContext listener, Object accepted) {
      Channel connection = (Channel) accepted;
      // A peer that has reset the connection already has no address.
      if (filter == null
          || (connection.remoteAddress() instanceof InetSocketAddress peer
              && filter.admit(connection, peer.getAddress()))) {
        listener.fireChannelRead(connection);
      } else {
        connection.unsafe().closeForcibly();
      }
    }
  }

  @Override
  public void configure(TcpConfig config, boolean domainSocket, ServerBootstrap bootstrap) {
    inner.configure(config, domainSocket, bootstrap);
    bootstrap.handler(new Acceptor());
  }

  @Override
  public ChannelFactory<? extends Channel> channelFactory(boolean domainSocket) {
    ChannelFactory<? extends Channel> factory = inner.channelFactory(domainSocket);
    return () -> {
      Channel channel = factory.newChannel();
      ReadBuffers.of(channel);
      return channel;
    };
  }

  @Override
  public void configure(TcpConfig config, boolean domainSocket, Bootstrap bootstrap) {
    inner.configure(config, domainSocket, bootstrap);
  }

  @Override
  public void configure(DatagramChannel channel, DatagramSocketOptions options) {
    inner.configure(channel, options);
  }

  @Override
  public ChannelFactory<? extends ServerChannel> serverChannelFactory(boolean domainSocket) {
    return inner.serverChannelFactory(domainSocket);
  }

  @Override
  @SuppressWarnings("deprecation") // Vert.x's interface has the deprecated type.
  public DatagramChannel datagramChannel(InternetProtocolFamily family) {
    return inner.datagramChannel(family);
  }

  @Override
  public ChannelFactory<? extends DatagramChannel> datagramChannelFactory() {
    return inner.datagramChannelFactory();
  }

  @Override
  public EventLoopGroup eventLoopGroup(int type, int loops, ThreadFactory threads, int ioRatio) {
    return clustered && type == IO_EVENT_LOOP_GROUP
        ? new BusLoop.Group(loops, threads, ioHandlerFactory())
        : inner.eventLoopGroup(type, loops, threads, ioRatio);
  }

  @Override
  public IoHandlerFactory ioHandlerFactory() {
    return inner.ioHandlerFactory();
  }

  @Override
  public boolean supportsDomainSockets() {
    return inner.supportsDomainSockets();
  }

  @Override
  public boolean supportFileRegion() {
    return inner.supportFileRegion();
  }

  @Override
  public java.net.SocketAddress convert(SocketAddress address) {
    return inner.convert(address);
  }

  @Override
  public SocketAddress convert(java.net.SocketAddress address) {
    return inner.convert(address);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean available() {
    return true;
  }

  @Override
  public @Nullable Throwable unavailabilityCause() {
    return null;
  }

  @Override
  public Transport implementation() {
    return this;
  }
}
