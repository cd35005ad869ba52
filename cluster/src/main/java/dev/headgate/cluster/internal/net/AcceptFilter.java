package dev.headgate.cluster.internal.net;

import io.netty.channel.Channel;
import java.net.InetAddress;

/** Decides on a connection as it is accepted, before it costs a handshake or an event loop. */
public interface AcceptFilter {
  /** Called on the accepting thread, with a channel that is not yet registered. */
  boolean admit(Channel connection, InetAddress peer);
}
