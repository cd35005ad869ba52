package dev.headgate.rules.proxy;

import dev.headgate.cluster.internal.net.AcceptFilter;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.rules.internal.admission.Admission;
import dev.headgate.rules.internal.transit.SendBuffer;
import dev.headgate.rules.internal.transit.TransitBudget;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.AttributeKey;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Admits clients' sockets, and has each counted from its first byte. */
final class ClientGate implements AcceptFilter {
  private static final AttributeKey<Admitted> KEY = AttributeKey.valueOf(Admitted.class.getName());

  record Admitted(IpAddress peer, Admission.Permit permit, ClientReads reads) {}

  private final Admission admission;
  private final TransitBudget budget;
  private final Predicate<IpAddress> isTrusted;

  ClientGate(Admission admission, TransitBudget budget, Predicate<IpAddress> isTrusted) {
    this.admission = admission;
    this.budget = budget;
    this.isTrusted = isTrusted;
  }

  @Override
  public boolean admit(Channel channel, InetAddress address) {
    IpAddress peer = IpAddress.of(address.getAddress());
    Admission.Permit permit = admission.admit(peer, isTrusted.test(peer));
    if (permit == null) {
      return false;
    }
    channel.closeFuture().addListener(closed -> permit.connectionClosed());
    channel
        .pipeline()
        .addFirst(
            new ChannelInboundHandlerAdapter() {
              // Netty calls this on the channel's event loop, once it has one.
              @Override
              public void handlerAdded(ChannelHandlerContext context) {
                ClientReads reads = new ClientReads(channel, budget);
                channel.attr(KEY).set(new Admitted(peer, permit, reads));
                context.pipeline().replace(this, null, reads);
                SendBuffer.limit(channel);
              }
            });
    return true;
  }

  /** Admits it now if no node's transport has done so. Null if it is refused, or gone. */
  @Nullable Admitted admitted(Channel channel) {
    if (!channel.hasAttr(KEY) && channel.remoteAddress() instanceof InetSocketAddress peer) {
      admit(channel, peer.getAddress());
    }
    return channel.attr(KEY).get();
  }
}
