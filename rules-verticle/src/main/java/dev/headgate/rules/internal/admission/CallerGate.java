package dev.headgate.rules.internal.admission;

import dev.headgate.cluster.internal.net.AcceptFilter;
import dev.headgate.cluster.internal.net.ConnectionCap;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.net.IpSet;
import io.netty.channel.Channel;
import java.net.InetAddress;
import java.util.function.Predicate;

/** Admits connections to the check listener, which share the node's capacity with the proxy's. */
public final class CallerGate implements AcceptFilter {
  /** They are let in only to be told why they may not ask. */
  private static final int MAX_STRANGERS = 4;

  private final Admission admission;
  private final Predicate<IpAddress> mayAsk;
  private final ConnectionCap strangers = new ConnectionCap(MAX_STRANGERS);

  public CallerGate(Admission admission, Predicate<IpAddress> mayAsk) {
    this.admission = admission;
    this.mayAsk = mayAsk;
  }

  @Override
  public boolean admit(Channel connection, InetAddress address) {
    IpAddress caller = IpAddress.of(address.getAddress());
    if (!mayAsk.test(caller)) {
      return strangers.admit(connection, address);
    }
    Admission.Permit permit = admission.admit(caller, true);
    if (permit != null) {
      connection.closeFuture().addListener(closed -> permit.connectionClosed());
    }
    return permit != null;
  }

  /** With no trusted proxies in the policy, only this machine may ask. */
  public static boolean mayAsk(IpSet trustedProxies, IpAddress caller) {
    return trustedProxies.isEmpty() ? caller.isLoopback() : trustedProxies.contains(caller);
  }
}
